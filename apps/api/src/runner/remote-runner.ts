import { isJsonObject, type JsonObject, textOf } from '@codex-fleet/codex';
import { Injectable } from '@nestjs/common';
import { Config } from '../config/config';
import { OutsideService } from '../outside/outside.service';

/** The runner may be returning the only copy of a refreshed login, so it gets time beyond its own limit. */
const GRACE_SECONDS = 20;

export interface Verdict {
  /** Why the login did not work, if it did not. */
  failure?: string;
  /** The login as Codex left it, if Codex changed it. */
  updatedAuth?: JsonObject;
}

/** A service at AUTH_RUNNER_URL that tries a login with real Codex. */
@Injectable()
export class RemoteRunner {
  readonly url: string | undefined;

  constructor(
    private readonly config: Config,
    private readonly outside: OutsideService,
  ) {
    this.url = config.env.AUTH_RUNNER === 'off' ? undefined : config.env.AUTH_RUNNER_URL;
  }

  async check(url: string, auth: JsonObject): Promise<Verdict> {
    const { AUTH_RUNNER_TIMEOUT: timeout, AUTH_RUNNER_CODEX_BASE_URL: base_url } = this.config.env;
    const body = { auth_json: auth, base_url, timeout_seconds: timeout };
    const answer = await this.outside.json({
      service: 'The runner',
      url,
      body,
      timeoutSeconds: timeout + GRACE_SECONDS,
      maxMiB: 1,
    });
    // The reason is Codex's own output, so anything in it that is long enough to be a token is masked.
    const reason = textOf(answer.reason)
      ?.replace(/[\w.+/=-]{20,}/g, '…')
      .slice(0, 500);
    return {
      failure: answer.status === 'ok' ? undefined : (reason ?? 'The runner gave no reason'),
      updatedAuth: isJsonObject(answer.updated_auth) ? answer.updated_auth : undefined,
    };
  }
}
