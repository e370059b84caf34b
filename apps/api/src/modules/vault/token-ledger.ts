import { type AuthJson, credentialFingerprint } from '@codex-fleet/codex';
import { Cached } from '@codex-fleet/util/cached';
import { Injectable } from '@nestjs/common';
import { type EntityManager, In, Not } from 'typeorm';
import { Database } from '../../platform/database/database';
import type { Transaction } from '../../platform/database/transaction';
import { RefreshTokenEntity, type TokenRecord } from './refresh-token.entity';

export const FROM_SHARED_HOST = 'a shared host had it';

const shortIdOf = (auth: AuthJson): string => credentialFingerprint(auth).slice(0, 32);

/** Whether that login, and no other, is why the token is in doubt. */
export const isSupersededBy = (record: TokenRecord | undefined, auth: AuthJson): boolean =>
  record?.state === 'superseded' && record.attempt === shortIdOf(auth);

/** Remembers, by hash and for good, what became of each refresh token. Writers hold the `login` lock. */
@Injectable()
export class TokenLedger {
  private readonly unspent = new Cached(500, () =>
    this.database.reader.findBy(RefreshTokenEntity, { state: Not('spent') }),
  );

  constructor(private readonly database: Database) {}

  /** For the fleet's current token, on every sync. Another server's change shows within half a second. */
  async peek(tokenHash: string | undefined): Promise<TokenRecord | undefined> {
    return (await this.unspent.get()).find((record) => record.tokenHash === tokenHash);
  }

  /** The tokens that went out, or were about to, with no result on record. */
  async inDoubt(): Promise<TokenRecord[]> {
    return (await this.unspent.get()).filter(({ state }) => state === 'begun' || state === 'unanswered');
  }

  async find(manager: EntityManager, tokenHash: string): Promise<TokenRecord | undefined> {
    return (await manager.findOneBy(RefreshTokenEntity, { tokenHash })) ?? undefined;
  }

  async isSpent(manager: EntityManager, tokenHash: string | undefined): Promise<boolean> {
    return tokenHash !== undefined && manager.existsBy(RefreshTokenEntity, { tokenHash, state: In(['spent', 'dead']) });
  }

  async put(tx: Transaction, record: Omit<TokenRecord, 'writtenAt'>): Promise<void> {
    await tx.manager.upsert(RefreshTokenEntity, { ...record, writtenAt: Date.now() }, ['tokenHash']);
    tx.afterCommit(() => this.unspent.forget());
  }

  /** Does nothing if the attempt has ended, or another has taken its place. */
  async amend(
    tx: Transaction,
    { tokenHash, attempt }: Pick<TokenRecord, 'tokenHash' | 'attempt'>,
    changes: Partial<TokenRecord>,
  ): Promise<void> {
    await tx.manager.update(
      RefreshTokenEntity,
      { tokenHash, attempt, state: 'begun' },
      { ...changes, writtenAt: Date.now() },
    );
    tx.afterCommit(() => this.unspent.forget());
  }

  /** @param successor the same hash if the provider did not issue a new token */
  async noteRefresh(tx: Transaction, tokenHash: string, successor: string | undefined): Promise<void> {
    await this.put(tx, { tokenHash, state: 'spent', attempt: '', holdUntil: 0, failures: 0, reason: null });
    if (successor === tokenHash) await this.clear(tx, tokenHash);
  }

  /** @param isFromSharedHost whether the host that brought that login keeps its refresh token */
  async noteSuperseded(tx: Transaction, tokenHash: string, by: AuthJson, isFromSharedHost: boolean): Promise<void> {
    const record = await this.find(tx.manager, tokenHash);
    if (isSupersededBy(record, by) || (record && record.state !== 'failed' && record.state !== 'superseded')) return;
    // After a second such login, the fate of one of them no longer settles the doubt.
    const attempt = record?.state === 'superseded' ? '' : shortIdOf(by);
    await this.put(tx, {
      tokenHash,
      state: 'superseded',
      attempt,
      holdUntil: 0,
      failures: 0,
      reason: isFromSharedHost ? FROM_SHARED_HOST : null,
    });
  }

  /** The token counts as never tried. */
  async clear(tx: Transaction, tokenHash: string): Promise<void> {
    await tx.manager.delete(RefreshTokenEntity, { tokenHash });
    tx.afterCommit(() => this.unspent.forget());
  }
}
