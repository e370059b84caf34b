import { ApiError } from '@codex-fleet/backend/api-error';
import { credentialFingerprint, lastRefreshOf, stampUndatedLogin } from '@codex-fleet/codex';
import type { AuthDocument, SyncedLogin } from '@codex-fleet/contracts';
import { refreshIdOf } from '@codex-fleet/runner';
import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database';
import { EARLIEST_PLAUSIBLE } from '../../platform/http/require-instant';
import { HostLoginEffects } from '../auth/host-login-effects';
import { type HostRefusal, INSECURE_HOST, LoginIntake, type TokenCheck, whyMayNotOffer } from '../auth/login-intake';
import { JOINED_HOST_RULE, joinedHostRefused } from '../hosts/host-errors';
import { hasJoined, type Host } from '../hosts/host.entity';
import { notAhead } from '../vault/login-dates';
import { LoginVault } from '../vault/login-vault';
import { TokenLedger } from '../vault/token-ledger';
import { OfferCheck } from './offer-check';

const REASONS: Record<Exclude<HostRefusal, 'unchecked'>, string> = {
  spent: 'Its refresh token has been spent or refused',
  'access only': 'It has no refresh token',
  'insecure host': INSECURE_HOST,
  'joined host': JOINED_HOST_RULE,
  'made up': "It pairs the fleet's access token with another refresh token",
  rejected: 'OpenAI rejects it',
};

type Judgement = Pick<SyncedLogin, 'offer' | 'offer_reason'>;

const secretOf = (auth: AuthDocument): string => refreshIdOf(auth) ?? credentialFingerprint(auth);

/** A host's clock may be anywhere, so a date that cannot be true is corrected and not refused. */
function datedByOurClock(auth: AuthDocument): AuthDocument {
  const now = Date.now();
  const stamped = stampUndatedLogin(auth, new Date(now));
  const isTooEarly = (lastRefreshOf(stamped) ?? EARLIEST_PLAUSIBLE) < EARLIEST_PLAUSIBLE;
  return isTooEarly ? { ...stamped, last_refresh: '2000-01-01T00:00:00Z' } : notAhead(stamped, now);
}

/** Judges a login that a host has found or made, and tells the host whether it may let go of its copy. */
@Injectable()
export class LoginOffers {
  constructor(
    private readonly database: Database,
    private readonly vault: LoginVault,
    private readonly ledger: TokenLedger,
    private readonly intake: LoginIntake,
    private readonly check: OfferCheck,
    private readonly effects: HostLoginEffects,
  ) {}

  async consider(host: Host, auth: AuthDocument, replace: boolean): Promise<Judgement> {
    if (replace && !host.secure) throw new ApiError(403, "Only a trusted (secure) host may replace the fleet's login");
    if (replace && hasJoined(host)) throw joinedHostRefused();
    const offered = this.vault.prepare(datedByOurClock(auth));
    const ban = whyMayNotOffer(host);
    if (ban && !(await this.vault.current())) return { offer: 'declined', offer_reason: ban };

    const offer = (check: TokenCheck) =>
      this.database.write((tx) => this.intake.fromHost(tx, offered, host, replace ? 'chosen' : 'latest issued', check));
    // The first try shows whether OpenAI needs to be asked at all, which is not done while the login is locked.
    const first = await offer('unchecked');
    const { status, objection } =
      first.objection === 'unchecked' ? await offer(await this.verdictOn(offered.auth, host, replace)) : first;
    if (status === 'updated') return { offer: 'taken' };
    if (await this.hasHeld(auth)) return { offer: 'held' };
    const reason = objection && objection !== 'unchecked' ? REASONS[objection] : undefined;
    return { offer: 'declined', offer_reason: reason ?? "The fleet's login is newer, or another account's" };
  }

  private async verdictOn(auth: AuthDocument, host: Host, isNewSignIn: boolean): Promise<TokenCheck> {
    try {
      return await this.check.of(auth);
    } catch (error) {
      if (!isNewSignIn) await this.database.write((tx) => this.effects.noteUnchecked(tx, auth, host));
      throw error;
    }
  }

  private async hasHeld(auth: AuthDocument): Promise<boolean> {
    const history = await this.vault.history();
    return (
      history.some((login) => secretOf(login.auth) === secretOf(auth)) ||
      this.ledger.isSpent(this.database.reader, refreshIdOf(auth))
    );
  }
}
