import { accessOnlyCopy, type AuthJson } from '@codex-fleet/codex';
import {
  maskTokens,
  NEVER_CONNECTED,
  OUTCOMES,
  REFRESH_TIMEOUT_FACTOR,
  type Runner,
  type Verdict,
} from '@codex-fleet/runner';
import { isJsonObject, type JsonObject, textOf } from '@codex-fleet/util/json';
import type { Environment } from '../../platform/config/environment';
import { OutsideError } from '../../platform/outside/outside-error';
import type { OutsideService } from '../../platform/outside/outside.service';

/** Time for the runner to start Codex, and for a model to answer. */
const GRACE_SECONDS = 20;
const TURN_SECONDS = 60;

function toVerdict(answer: JsonObject): Verdict {
  const reason = maskTokens(textOf(answer.reason) ?? 'The runner gave no reason');
  // Runners other than `codex-fleet runner` send no `outcome`, and pass on Codex's own words.
  const guess = answer.status === 'ok' ? 'ok' : /log out and sign in again/i.test(reason) ? 'dead' : 'trouble';
  const outcome = OUTCOMES.find((name) => name === answer.outcome) ?? guess;
  return {
    outcome,
    reason: outcome === 'ok' ? undefined : reason,
    updatedAuth: isJsonObject(answer.updated_auth) ? answer.updated_auth : undefined,
    codexVersion: textOf(answer.codex_version)?.slice(0, 64),
  };
}

/** A service at AUTH_RUNNER_URL. */
export class RemoteRunner implements Runner {
  constructor(
    private readonly url: string,
    private readonly env: Environment,
    private readonly outside: OutsideService,
  ) {}

  async check(auth: AuthJson, withTurn: boolean): Promise<Verdict> {
    const seconds = this.env.AUTH_RUNNER_TIMEOUT + (withTurn ? TURN_SECONDS : 0);
    // Only our own runner has a secret. Others expect the whole login.
    const copy = this.env.AUTH_RUNNER_SECRET ? accessOnlyCopy(auth) : auth;
    const verdict = await this.ask(withTurn ? 'turn' : 'check', copy, seconds);
    return verdict.outcome === 'unanswered' ? { ...verdict, outcome: 'trouble' } : verdict;
  }

  refresh(auth: AuthJson): Promise<Verdict> {
    return this.ask('refresh', auth, this.env.AUTH_RUNNER_TIMEOUT * REFRESH_TIMEOUT_FACTOR);
  }

  async collect(refreshId: string): Promise<AuthJson | undefined> {
    return (await this.askAbout('Collect', refreshId))?.updatedAuth;
  }

  async forget(refreshId: string): Promise<void> {
    await this.askAbout('Forget', refreshId);
  }

  private async ask(action: string, auth: AuthJson, seconds: number): Promise<Verdict> {
    const { AUTH_RUNNER_TIMEOUT: timeout_seconds, AUTH_RUNNER_CODEX_BASE_URL: base_url } = this.env;
    try {
      const body = { auth_json: auth, base_url, timeout_seconds, action };
      return toVerdict(await this.outside.json({ ...this.call(seconds + GRACE_SECONDS), body }));
    } catch (error) {
      if (!(error instanceof OutsideError)) throw error;
      const { status = 500, code = '' } = error;
      const neverBegan = NEVER_CONNECTED.test(code) || status < 500 || status === 503;
      return { outcome: neverBegan ? 'trouble' : 'unanswered', reason: error.message };
    }
  }

  // A GET, which other runners take for a probe. It carries no login, and a failure is made up for at the next round.
  private askAbout(verb: 'Collect' | 'Forget', refreshId: string): Promise<Verdict | undefined> {
    const call = this.call(this.env.AUTH_RUNNER_TIMEOUT, { [`X-${verb}-Refresh`]: refreshId });
    return this.outside.json(call).then(toVerdict, () => undefined);
  }

  private call(timeoutSeconds: number, headers: Record<string, string> = {}) {
    const secret = this.env.AUTH_RUNNER_SECRET;
    return {
      service: 'The runner',
      url: this.url,
      headers: { ...headers, ...(secret && { Authorization: `Bearer ${secret}` }) },
      timeoutSeconds,
      maxMiB: 1,
    };
  }
}
