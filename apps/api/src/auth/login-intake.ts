import { isSameAccount } from '@codex-fleet/codex';
import { Injectable } from '@nestjs/common';
import { AuditService } from '../audit/audit.service';
import type { Transaction } from '../database/transaction';
import type { Host } from '../hosts/host.entity';
import { RunnerService } from '../runner/runner.service';
import type { CanonicalAuth } from './canonicalize';
import { LoginVault, type Offer, type Origin } from './login-vault';
import { RefreshHold } from './refresh-hold';
import { TokenLedger } from './token-ledger';

/** Which login wins: the newer one, the newer one unless it is another account's, or the one on offer. */
export type Rule = 'newest' | 'same account' | 'chosen';

/** Every login that a host or an admin brings comes in through here, and is logged. */
@Injectable()
export class LoginIntake {
  constructor(
    private readonly vault: LoginVault,
    private readonly ledger: TokenLedger,
    private readonly hold: RefreshHold,
    private readonly runner: RunnerService,
    private readonly audit: AuditService,
  ) {}

  async fromHost(tx: Transaction, offered: CanonicalAuth, host: Host, rule: Rule): Promise<Offer> {
    const offer = await this.take(tx, offered, { source: 'host', hostId: host.id }, rule, 'host');
    if (offer.status === 'updated') tx.afterCommit(() => this.runner.checkSoon());
    return offer;
  }

  fromAdmin(tx: Transaction, offered: CanonicalAuth, origin: Origin, rule: Rule): Promise<Offer> {
    return this.take(tx, offered, origin, rule, 'admin');
  }

  private async take(tx: Transaction, offered: CanonicalAuth, origin: Origin, rule: Rule, by: string): Promise<Offer> {
    const offer = await this.decide(tx, offered, origin, rule);
    const isChosenAfresh = origin.source === 'upload' || (rule === 'chosen' && origin.source !== 'restore');
    if (offer.status === 'updated' && isChosenAfresh)
      await this.hold.endFor(tx, origin.source === 'upload' ? 'upload' : 'sign-in');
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

  private async decide(tx: Transaction, offered: CanonicalAuth, origin: Origin, rule: Rule): Promise<Offer> {
    const login = await this.vault.lock(tx);
    if (login && rule === 'same account' && !isSameAccount(login.auth, offered.auth))
      return { status: 'outdated', login };
    // Any login that may still work is better than a dead one, however new that is.
    const isDead = login?.digest !== offered.digest && (await this.ledger.isSpent(tx.manager, login?.refreshTokenHash));
    return rule === 'chosen' || isDead
      ? this.vault.replace(tx, offered, origin)
      : this.vault.offer(tx, offered, origin);
  }
}
