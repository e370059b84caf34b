import { ApiError } from '@codex-fleet/backend/api-error';
import { AppServerError, type AuthJson } from '@codex-fleet/codex';
import {
  type AccountResponse,
  drawsOnPlan,
  type ModelsResponse,
  type NudgeReason,
  type NudgeResponse,
  type RedeemResetResponse,
} from '@codex-fleet/contracts';
import { listModels, nudgeOwner, type PrivateCodex, readAccount, redeemReset } from '@codex-fleet/runner';
import { Cached } from '@codex-fleet/util/cached';
import { MINUTE, wireTime } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { AuditService } from '../../platform/audit/audit.service';
import { Database } from '../../platform/database/database';
import { ConfiguredRunner } from '../runner/configured-runner';
import { LoginVault } from '../vault/login-vault';
import { toLoginInfo } from '../vault/stored-login';
import { QuotaService } from './quota.service';

/** Codex's message quotes the URL and ChatGPT's whole answer, so only the status is passed on. */
function rethrow(error: unknown): never {
  if (!(error instanceof AppServerError)) throw error;
  const status = /failed: (\d{3}) /.exec(error.message)?.[1];
  const own = error.message.startsWith('Codex ') ? error.message : 'ChatGPT cannot be reached';
  throw new ApiError(502, status ? `ChatGPT answered HTTP ${status}` : own);
}

/** What an admin asks of ChatGPT, or of Codex itself, through the runner's Codex. */
@Injectable()
export class AccountService {
  private readonly account = new Cached(5 * MINUTE, async () => ({
    ...(await this.asAccount(readAccount)),
    fetched_at: wireTime(Date.now()),
  }));
  private readonly catalogue = new Cached(Infinity, async () =>
    this.configuredRunner.codex ? listModels(this.configuredRunner.codex).catch(rethrow) : [],
  );

  constructor(
    private readonly database: Database,
    private readonly configuredRunner: ConfiguredRunner,
    private readonly vault: LoginVault,
    private readonly quota: QuotaService,
    private readonly audit: AuditService,
  ) {
    vault.onChange.push(() => this.account.forget());
  }

  read(): Promise<AccountResponse> {
    return this.account.get();
  }

  async models(): Promise<ModelsResponse> {
    return { models: await this.catalogue.get() };
  }

  async redeem(idempotencyKey: string): Promise<RedeemResetResponse> {
    const answer = await this.asAccount((codex, auth) => redeemReset(codex, auth, idempotencyKey)).finally(() =>
      this.account.forget(),
    );
    await this.database.write((tx) => this.audit.record(tx, 'admin.quota.reset', null, { ...answer }));
    await this.quota.refresh(true);
    return answer;
  }

  async nudge(reason: NudgeReason): Promise<NudgeResponse> {
    const answer = await this.asAccount((codex, auth) => nudgeOwner(codex, auth, reason));
    await this.database.write((tx) => this.audit.record(tx, 'admin.quota.nudge', null, { reason, ...answer }));
    return answer;
  }

  private async asAccount<Result>(work: (codex: PrivateCodex, auth: AuthJson) => Promise<Result>): Promise<Result> {
    const { codex } = this.configuredRunner;
    if (!codex) throw new ApiError(503, 'This needs the runner, which is off');
    const login = await this.vault.current();
    if (!login || !drawsOnPlan(toLoginInfo(login))) throw new ApiError(404, 'The fleet has no ChatGPT login');
    return work(codex, login.auth).catch(rethrow);
  }
}
