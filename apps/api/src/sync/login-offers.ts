import { credentialFingerprint, instantToMillis, lastRefreshOf, stampApiKeyLogin } from '@codex-fleet/codex';
import type { AuthDocument, OfferResult } from '@codex-fleet/contracts';
import { refreshIdOf } from '@codex-fleet/runner';
import { ApiError } from '@codex-fleet/service/api-error';
import { Injectable } from '@nestjs/common';
import { LoginIntake } from '../auth/login-intake';
import { LoginVault } from '../auth/login-vault';
import { TokenLedger } from '../auth/token-ledger';
import { Database } from '../database/database';
import type { Transaction } from '../database/transaction';
import type { Host } from '../hosts/host.entity';

const secretOf = (auth: AuthDocument): string => refreshIdOf(auth) ?? credentialFingerprint(auth);

/** A host with a fast clock may have the only login that still works, so its date is corrected and not refused. */
function datedByOurClock(auth: AuthDocument): AuthDocument {
  const now = new Date(Date.now());
  const isAhead = instantToMillis(lastRefreshOf(auth) ?? 0n) > now.getTime();
  return isAhead ? { ...auth, last_refresh: now.toISOString() } : stampApiKeyLogin(auth, now);
}

/** Judges a login that a host has found or made, and tells the host whether it may let go of its copy. */
@Injectable()
export class LoginOffers {
  constructor(
    private readonly database: Database,
    private readonly vault: LoginVault,
    private readonly ledger: TokenLedger,
    private readonly intake: LoginIntake,
  ) {}

  consider(host: Host, auth: AuthDocument, replace: boolean): Promise<OfferResult> {
    if (replace && !host.secure) throw new ApiError(403, "Only a secure host may replace the fleet's login");
    const offered = this.vault.prepare(datedByOurClock(auth));
    return this.database.write(async (tx) => {
      const { status } = await this.intake.fromHost(tx, offered, host, replace ? 'chosen' : 'same account');
      if (status === 'updated') return 'taken';
      return (await this.hasHeld(tx, auth)) ? 'held' : 'declined';
    });
  }

  private async hasHeld({ manager }: Transaction, auth: AuthDocument): Promise<boolean> {
    const history = await this.vault.history(manager);
    return (
      history.some((login) => secretOf(login.auth) === secretOf(auth)) ||
      this.ledger.isSpent(manager, refreshIdOf(auth))
    );
  }
}
