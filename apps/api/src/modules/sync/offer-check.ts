import { ApiError } from '@codex-fleet/backend/api-error';
import { accessOnlyCopy, type AuthJson, credentialFingerprint } from '@codex-fleet/codex';
import type { Verdict } from '@codex-fleet/runner';
import { InOrder } from '@codex-fleet/util/in-order';
import { Injectable } from '@nestjs/common';
import type { TokenCheck } from '../auth/login-intake';
import { ConfiguredRunner } from '../runner/configured-runner';

/** Each check starts a Codex, and they take turns. */
const MAX_WAITING = 8;

const notNow = (why: string) => new ApiError(503, `The login from this host cannot be checked now: ${why}`);

/** Asks OpenAI whether it accepts a host's login. The refresh token is left out, so a check spends nothing. */
@Injectable()
export class OfferCheck {
  private readonly turns = new InOrder();
  /** Machines that were cloned from one image all bring the same login. */
  private readonly underWay = new Map<string, Promise<Verdict>>();

  constructor(private readonly configuredRunner: ConfiguredRunner) {}

  /** With no verdict it throws a 503, so that the host keeps its login and offers it again. */
  async of(auth: AuthJson): Promise<TokenCheck> {
    const runner = this.configuredRunner.current;
    if (!runner) return 'waived';
    const id = credentialFingerprint(auth);
    if (!this.underWay.has(id) && this.underWay.size >= MAX_WAITING) throw notNow('too many others are waiting');
    const check =
      this.underWay.get(id) ??
      this.turns.run(() => runner.check(accessOnlyCopy(auth), false)).finally(() => this.underWay.delete(id));
    this.underWay.set(id, check);

    const { outcome, reason } = await check;
    if (outcome === 'ok') return 'accepted';
    if (outcome === 'rejected' || outcome === 'dead') return 'rejected';
    throw notNow(String(reason));
  }
}
