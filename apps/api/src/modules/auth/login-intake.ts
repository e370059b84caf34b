import { ApiError } from '@codex-fleet/backend/api-error';
import { credentialFingerprint, isSameAccount } from '@codex-fleet/codex';
import type { StoreStatus } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { AuditService } from '../../platform/audit/audit.service';
import type { Transaction } from '../../platform/database/transaction';
import { JOINED_HOST_RULE } from '../hosts/host-errors';
import { hasJoined, type Host, modeOf } from '../hosts/host.entity';
import { RunnerService } from '../runner/runner.service';
import type { CanonicalAuth } from '../vault/canonicalize';
import { decideStore, isMadeUpFrom } from '../vault/compare-logins';
import { isIssuedLater } from '../vault/login-dates';
import { dated, LoginVault, type Offer, type OfferRefusal, type Origin } from '../vault/login-vault';
import { RefreshHold } from '../vault/refresh-hold';
import { isProven, type StoredLogin } from '../vault/stored-login';
import { TokenLedger } from '../vault/token-ledger';
import { HostLoginEffects } from './host-login-effects';

/**
 * Which login wins: the newer one by its date, that unless it is another account's, the one of the same account that
 * OpenAI issued later, or the one on offer.
 */
export type WinnerRule = 'newest' | 'same account' | 'latest issued' | 'chosen';

/** What OpenAI said of the access token. Only `accepted` and `waived` may replace a healthy login. */
export type TokenCheck = 'accepted' | 'waived' | 'rejected' | 'unchecked';

export type HostRefusal = OfferRefusal | 'insecure host' | 'joined host' | 'made up' | 'rejected' | 'unchecked';

export const INSECURE_HOST =
  'A time-limited (insecure) host that gets the access token only cannot give the fleet a login';

/** Why this host may bring no login, if it may not. It was never trusted with a refresh token. */
export function whyMayNotOffer(host: Host): string | undefined {
  if (hasJoined(host)) return JOINED_HOST_RULE;
  return !host.secure && modeOf(host) === 'brokered' ? INSECURE_HOST : undefined;
}

/** Every login that a host or an admin brings comes in through here, and is logged. */
@Injectable()
export class LoginIntake {
  constructor(
    private readonly vault: LoginVault,
    private readonly ledger: TokenLedger,
    private readonly hold: RefreshHold,
    private readonly runner: RunnerService,
    private readonly effects: HostLoginEffects,
    private readonly audit: AuditService,
  ) {}

  async fromHost(
    tx: Transaction,
    offered: CanonicalAuth,
    host: Host,
    rule: WinnerRule,
    check: TokenCheck,
  ): Promise<Offer<HostRefusal>> {
    const origin = { source: 'host', hostId: host.id } as const;
    const login = await this.vault.lock(tx);
    const ban = whyMayNotOffer(host);
    if (!login && ban) throw new ApiError(403, ban);
    const refusal =
      login &&
      ((await this.refusalOf(tx, offered, login, rule)) ??
        (await this.trustRefusalOf(tx, offered, login, host, check)));
    // It is offered again once it has been checked.
    if (refusal?.objection === 'unchecked') return refusal;
    if (refusal?.objection === 'rejected') await this.effects.noteRejected(tx, refusal.login, offered.auth);
    if (refusal) return this.record(tx, refusal, offered, origin, 'host');

    const offer = await this.vault.replace(tx, offered, origin);
    if (rule === 'chosen') {
      await this.hold.endFor(tx, 'sign-in');
    } else {
      const proven = (await this.vault.history(tx.manager)).find(isProven);
      await this.effects.markSuperseded(tx, proven, offered.auth, host);
    }
    if (login) await this.effects.announce(tx, login, offer.login, host);
    tx.afterCommit(() => void this.runner.checkSoon());
    return this.record(tx, offer, offered, origin, 'host');
  }

  async fromAdmin(tx: Transaction, offered: CanonicalAuth, origin: Origin, rule: WinnerRule): Promise<Offer> {
    const login = await this.vault.lock(tx);
    const offer =
      (login && (await this.refusalOf(tx, offered, login, rule))) ?? (await this.vault.replace(tx, offered, origin));
    if (offer.status === 'updated' && origin.source !== 'restore')
      await this.hold.endFor(tx, origin.source === 'upload' ? 'upload' : 'sign-in');
    return this.record(tx, offer, offered, origin, 'admin');
  }

  private async refusalOf(
    tx: Transaction,
    offered: CanonicalAuth,
    login: StoredLogin,
    rule: WinnerRule,
  ): Promise<Offer | undefined> {
    const status = await this.compare(tx, offered, login, rule);
    if (status !== 'updated') return { status, login };
    const objection = await this.vault.objectionTo(tx, offered, login);
    return objection && { status: 'outdated', login, objection };
  }

  private async compare(
    tx: Transaction,
    offered: CanonicalAuth,
    login: StoredLogin,
    rule: WinnerRule,
  ): Promise<StoreStatus> {
    if (rule === 'chosen') return 'updated';
    if (rule !== 'newest' && !isSameAccount(login.auth, offered.auth)) return 'outdated';
    // Any login that may still work is better than a dead one, however new that is.
    if (login.digest !== offered.digest && (await this.isDead(tx, login))) return 'updated';
    if (rule !== 'latest issued') return decideStore(dated(login), offered);

    const fingerprint = credentialFingerprint(offered.auth);
    const history = await this.vault.history(tx.manager);
    if (history.some(({ auth }) => credentialFingerprint(auth) === fingerprint)) return 'unchanged';
    const isLater = isIssuedLater(offered.auth, login.auth);
    return isLater === undefined ? decideStore(dated(login), offered) : isLater ? 'updated' : 'outdated';
  }

  private async trustRefusalOf(
    tx: Transaction,
    offered: CanonicalAuth,
    login: StoredLogin,
    host: Host,
    check: TokenCheck,
  ): Promise<Offer<HostRefusal> | undefined> {
    const because = (objection: HostRefusal) => ({ status: 'outdated', login, objection }) as const;
    if (whyMayNotOffer(host)) return because(hasJoined(host) ? 'joined host' : 'insecure host');
    // `/auth` takes a shared host's word, as the wrappers that call it expect.
    if (check === 'waived' && modeOf(host) === 'shared') return undefined;
    if ((await this.vault.history(tx.manager)).some(({ auth }) => isMadeUpFrom(offered.auth, auth)))
      return because('made up');
    if (check === 'accepted' || check === 'waived') return undefined;
    const isHealthy = Date.now() < (login.expiresAt ?? Infinity) && !(await this.isDead(tx, login));
    return isHealthy ? because(check) : undefined;
  }

  private isDead({ manager }: Transaction, login: StoredLogin): Promise<boolean> {
    return this.ledger.isSpent(manager, login.refreshTokenHash);
  }

  private record<Why extends string>(
    tx: Transaction,
    offer: Offer<Why>,
    offered: CanonicalAuth,
    origin: Origin,
    by: string,
  ): Offer<Why> {
    this.audit.record(tx, 'auth.store', origin.hostId ?? null, {
      status: offer.status,
      by,
      source: origin.source,
      objection: offer.objection,
      digest: offered.digest,
      last_refresh: offered.lastRefresh,
    });
    return offer;
  }
}
