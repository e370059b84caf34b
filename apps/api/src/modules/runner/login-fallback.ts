import type { Runner } from '@codex-fleet/runner';
import { isWithin, MINUTE } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { AuditService } from '../../platform/audit/audit.service';
import { Database } from '../../platform/database/database';
import type { Transaction } from '../../platform/database/transaction';
import { AlertsService } from '../alerts/alerts.service';
import { LoginVault } from '../vault/login-vault';
import type { TokenRecord } from '../vault/refresh-token.entity';
import { isProven, type StoredLogin } from '../vault/stored-login';
import { FROM_SHARED_HOST, isSupersededBy, TokenLedger } from '../vault/token-ledger';
import { RunnerLog } from './runner-log';

/** When OpenAI refuses a login that a host brought, goes back to the last proven one, unless that may be spent. */
@Injectable()
export class LoginFallback {
  /** The refused login from which there was no way back, and for how long that holds. */
  private blocked?: { digest: string; at: number; length: number };

  constructor(
    private readonly database: Database,
    private readonly vault: LoginVault,
    private readonly ledger: TokenLedger,
    private readonly log: RunnerLog,
    private readonly alerts: AlertsService,
    private readonly audit: AuditService,
  ) {}

  /**
   * Resolves to whether it went back.
   * @param isFresh the refusal has only just come
   */
  async runIfNeeded(runner: Runner, isFresh = false): Promise<boolean> {
    const login = await this.vault.current();
    if (!login || isProven(login) || (!isFresh && this.isBlocked(login)) || !(await this.isRefused(login)))
      return false;
    const proven = (await this.vault.history()).find(isProven);
    const record = await this.ledger.find(this.database.reader, proven?.refreshTokenHash ?? '');
    const way = proven ? await this.wayBack(runner, record, proven, login) : 'never';
    if (proven && (way === 'safe' || way === 'in doubt'))
      return this.database.write((tx) => this.goBack(tx, login, proven, way === 'safe' ? record : undefined));
    const lasts = way === 'never' ? Infinity : way === 'once it expires' ? (login.expiresAt ?? 0) - Date.now() : 0;
    this.blocked = { digest: login.digest, at: Date.now(), length: Math.max(lasts, MINUTE) };
    return false;
  }

  private isBlocked({ digest }: StoredLogin): boolean {
    return this.blocked?.digest === digest && isWithin(this.blocked.at, this.blocked.length, Date.now());
  }

  private async isDead({ refreshTokenHash }: StoredLogin): Promise<boolean> {
    return (await this.ledger.peek(refreshTokenHash))?.state === 'dead';
  }

  private async isRefused(login: StoredLogin): Promise<boolean> {
    // The rejection of an expired token says nothing of its login.
    return (await this.isDead(login)) || (Date.now() < (login.expiresAt ?? Infinity) && this.log.isRejected(login));
  }

  /** `in doubt`: hosts may have the proven login again, but its refresh token must wait until its access token expires. */
  private async wayBack(
    runner: Runner,
    record: TokenRecord | undefined,
    proven: StoredLogin,
    refused: StoredLogin,
  ): Promise<'safe' | 'in doubt' | 'not yet' | 'once it expires' | 'never'> {
    if (!record || record.state === 'failed') return 'safe';
    if (!isSupersededBy(record, refused.auth)) return 'never';
    // While its successor may live, sending it could end them both.
    if (!(await this.isDead(refused))) return 'not yet';
    const outcomeFor = async ({ brokered }: StoredLogin) => (await runner.check(brokered.auth, false)).outcome;
    const [ofRefused, ofProven] = [await outcomeFor(refused), await outcomeFor(proven)];
    // OpenAI does not end a refresh's access token and leave the one before it, so these two are unrelated.
    if (ofRefused === 'rejected' && ofProven === 'ok') return 'safe';
    const isUnknown = ofRefused === 'trouble' || ofProven === 'trouble';
    if (isUnknown && Date.now() < (refused.expiresAt ?? Infinity)) return 'not yet';
    // A shared host may hold the live successor, which going back would overwrite.
    if (record.reason === FROM_SHARED_HOST) return isUnknown ? 'not yet' : 'never';
    // Hosts would trade an access token that works for one that does not.
    return ofRefused === 'ok' && ofProven !== 'ok' ? 'once it expires' : 'in doubt';
  }

  private async goBack(
    tx: Transaction,
    refused: StoredLogin,
    proven: StoredLogin,
    cleared: TokenRecord | undefined,
  ): Promise<boolean> {
    if ((await this.vault.lock(tx))?.id !== refused.id) return false;
    if (cleared?.state === 'superseded') await this.ledger.clear(tx, cleared.tokenHash);
    const { digest } = await this.vault.putBack(tx, proven, refused, { source: 'fallback' });
    this.audit.record(tx, 'auth.fallback', refused.sourceHostId, { digest, refused_digest: refused.digest });
    await this.alerts.raise(tx, {
      subject: 'login fallback',
      occasion: digest,
      event: 'login.fallback',
      message:
        'OpenAI refused the login that a host had brought, so the fleet has gone back to the one that it had before.',
      details: { host_id: refused.sourceHostId, digest },
    });
    return true;
  }
}
