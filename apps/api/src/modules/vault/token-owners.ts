import { type AuthJson, personalTokenOf } from '@codex-fleet/codex';
import type { LoginInfo } from '@codex-fleet/contracts';
import { textOf } from '@codex-fleet/util/json';
import { sha256 } from '@codex-fleet/util/sha256';
import { Injectable } from '@nestjs/common';
import { isDeepStrictEqual } from 'node:util';
import { Config } from '../../platform/config/config';
import { Database } from '../../platform/database/database';
import { OutsideError } from '../../platform/outside/outside-error';
import { OutsideService } from '../../platform/outside/outside.service';
import { type SettingKey, SettingsService } from '../../platform/settings/settings.service';

type Owner = Pick<LoginInfo, 'email' | 'plan'>;

const LAST_OWNER: SettingKey<{ tokenHash: string; owner: Owner } | null> = {
  name: 'personal_token_owner',
  fallback: null,
};

const brief = (value: unknown): string | null => textOf(value)?.slice(0, 254) ?? null;

/** A personal access token does not say whose it is, so this asks OpenAI, as Codex does at every start. */
@Injectable()
export class TokenOwners {
  constructor(
    private readonly config: Config,
    private readonly database: Database,
    private readonly settings: SettingsService,
    private readonly outside: OutsideService,
  ) {}

  /** What OpenAI last said of this login's token, if anything. */
  async known(auth: AuthJson): Promise<Owner | undefined> {
    const token = personalTokenOf(auth);
    if (!token) return undefined;
    const last = await this.settings.get(LAST_OWNER);
    return last?.tokenHash === sha256(token) ? last.owner : undefined;
  }

  /** What ChatGPT's own API takes with this token. The owner is remembered for `known`. */
  async credentialsFor(
    token: string,
    signal: AbortSignal,
  ): Promise<{ accessToken: string; accountId: string; isFedRamp: boolean }> {
    const { CODEX_AUTHAPI_BASE_URL, CHATGPT_USAGE_TIMEOUT } = this.config.env;
    const answer = await this.outside.json({
      service: 'OpenAI',
      url: `${CODEX_AUTHAPI_BASE_URL.replace(/\/+$/, '')}/v1/user-auth-credential/whoami`,
      headers: { Authorization: `Bearer ${token}`, 'User-Agent': 'codex-auth' },
      timeoutSeconds: CHATGPT_USAGE_TIMEOUT,
      maxMiB: 1,
      signal,
    });
    const accountId = textOf(answer.chatgpt_account_id);
    if (!accountId) throw new OutsideError('OpenAI names no workspace for the personal access token');

    const owner = { email: brief(answer.email), plan: brief(answer.chatgpt_plan_type) };
    const latest = { tokenHash: sha256(token), owner };
    if (!isDeepStrictEqual(latest, await this.settings.get(LAST_OWNER)))
      await this.database.write((tx) => this.settings.update(tx, LAST_OWNER, () => latest));
    return { accessToken: token, accountId, isFedRamp: answer.chatgpt_account_is_fedramp === true };
  }
}
