import { isSameAccount, parseInstant } from '@codex-fleet/codex';
import type { AuthDocument, StoreStatus } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { LessThanOrEqual } from 'typeorm';
import { Database } from '../database/database';
import type { Transaction } from '../database/transaction';
import { SecretBox } from '../secrets/secret-box';
import { AuthVersion } from './auth-version.entity';
import type { CanonicalAuth } from './canonicalize';
import { type Dated, decideStore } from './decide';

const VERSIONS_KEPT = 10;

export interface StoredLogin extends Dated {
  lastRefresh: string;
  /** Decrypts the auth.json. */
  open: () => AuthDocument;
}

export interface Offer {
  status: StoreStatus;
  /** What is canonical after the offer. */
  login: StoredLogin;
}

export const describeLogin = (login: StoredLogin | undefined) => ({
  canonical_last_refresh: login?.lastRefresh ?? null,
  canonical_digest: login?.digest ?? null,
});

/** Holds the fleet's login, encrypted, with the versions before it. */
@Injectable()
export class LoginVault {
  constructor(
    private readonly database: Database,
    private readonly secrets: SecretBox,
  ) {}

  async current(manager = this.database.reader): Promise<StoredLogin | undefined> {
    const [version] = await manager.find(AuthVersion, { order: { id: 'DESC' }, take: 1 });
    return version && this.toLogin(version);
  }

  /**
   * Compares and writes in one step, so of any number of concurrent offers the newest wins.
   * @param derivedFrom the login that the offer was made from, which it replaces even with an equal time
   */
  async offer(
    tx: Transaction,
    offered: CanonicalAuth,
    sourceHostId: number | null,
    derivedFrom?: StoredLogin,
  ): Promise<Offer> {
    await tx.lock('login');
    const login = await this.current(tx.manager);
    // A refresh that was under way must not undo a move to another account.
    const hasMovedOn =
      login && derivedFrom && login.digest !== derivedFrom.digest && !isSameAccount(login.open(), derivedFrom.open());
    if (hasMovedOn) return { status: 'outdated', login };
    const status = login ? decideStore(login, offered, derivedFrom) : 'updated';
    if (login && status !== 'updated') return { status, login };

    const { digest, lastRefresh, json } = offered;
    const version = {
      digest,
      lastRefresh,
      sealedBody: this.secrets.seal('auth.json', json),
      sourceHostId,
      createdAt: Date.now(),
    };
    await tx.insert(AuthVersion, version);
    await this.dropOldVersions(tx);
    return { status, login: this.toLogin(version) };
  }

  private async dropOldVersions({ manager }: Transaction): Promise<void> {
    const [firstToGo] = await manager.find(AuthVersion, { order: { id: 'DESC' }, skip: VERSIONS_KEPT, take: 1 });
    if (firstToGo) await manager.delete(AuthVersion, { id: LessThanOrEqual(firstToGo.id) });
  }

  private toLogin({ digest, lastRefresh, sealedBody }: Omit<AuthVersion, 'id'>): StoredLogin {
    const refreshedAt = parseInstant(lastRefresh);
    if (refreshedAt === undefined) throw new Error('The stored login has an unreadable last_refresh');
    const open = () => JSON.parse(this.secrets.open('auth.json', sealedBody)) as AuthDocument;
    return { digest, lastRefresh, refreshedAt, open };
  }
}
