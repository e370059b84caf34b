import type { Runner } from '@codex-fleet/runner';
import { Injectable } from '@nestjs/common';
import { AlertsService } from '../alerts/alerts.service';
import { AuditService } from '../audit/audit.service';
import { LoginVault } from '../auth/login-vault';
import type { TokenRecord } from '../auth/refresh-token.entity';
import { isProven, type StoredLogin } from '../auth/stored-login';
import { TokenLedger } from '../auth/token-ledger';
import { Database } from '../database/database';
import type { Transaction } from '../database/transaction';
import { RunnerLog } from './runner-log';

/** When OpenAI refuses a login that a host brought, goes back to the last proven one, unless that may be spent. */
@Injectable()
export class LoginFallback {
  /** The digest of the refused login from which there is no way back. */
  private givenUpOn?: string;

  constructor(
    private readonly database: Database,
    private readonly vault: LoginVault,
    private readonly ledger: TokenLedger,
    private readonly log: RunnerLog,
    private readonly alerts: AlertsService,
    private readonly audit: AuditService,
  ) {}

  /** Resolves to whether it went back. */
  async attend(runner: Runner): Promise<boolean> {
    const login = await this.vault.current();
    if (!login || isProven(login) || login.digest === this.givenUpOn || !(await this.isRefused(login))) return false;
    const proven = (await this.vault.history()).find(isProven);
    const record = await this.ledger.find(this.database.reader, proven?.refreshTokenHash ?? '');
    if (!proven || !(await this.isUnspent(runner, proven, record, login))) {
      this.givenUpOn = login.digest;
      return false;
    }
    return this.database.write((tx) => this.goBack(tx, login, proven, record));
  }

  private async isRefused(login: StoredLogin): Promise<boolean> {
    if ((await this.ledger.peek(login.refreshTokenHash))?.state === 'dead') return true;
    // The rejection of an expired token says nothing of its login.
    return Date.now() < (login.expiresAt ?? Infinity) && this.log.isRejected(login);
  }

  private async isUnspent(
    runner: Runner,
    proven: StoredLogin,
    record: TokenRecord | undefined,
    refused: StoredLogin,
  ): Promise<boolean> {
    if (!record || record.state === 'failed') return true;
    if (record.state !== 'superseded' || !record.attempt || !refused.digest.startsWith(record.attempt)) return false;
    // OpenAI does not end a refresh's access token and leave the one before it, so then the two are unrelated.
    const outcomeFor = async ({ brokered }: StoredLogin) => (await runner.check(brokered.auth, false)).outcome;
    return (await outcomeFor(refused)) === 'rejected' && (await outcomeFor(proven)) === 'ok';
  }

  private async goBack(
    tx: Transaction,
    refused: StoredLogin,
    proven: StoredLogin,
    record: TokenRecord | undefined,
  ): Promise<boolean> {
    if ((await this.vault.lock(tx))?.id !== refused.id) return false;
    if (record?.state === 'superseded') await this.ledger.clear(tx, record.tokenHash);
    const { digest } = await this.vault.putBack(tx, proven, refused, { source: 'fallback' });
    this.audit.record(tx, 'auth.fallback', refused.sourceHostId, { digest, refused_digest: refused.digest });
    await this.alerts.raise(tx, {
      subject: 'login replaced',
      occasion: digest,
      event: 'login.fallback',
      message:
        'OpenAI refused the login that a host had brought, so the fleet has gone back to the one that it had before.',
      details: { host_id: refused.sourceHostId, digest },
    });
    return true;
  }
}
