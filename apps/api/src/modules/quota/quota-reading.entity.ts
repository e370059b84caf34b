import { accountOf, type AuthJson, chatGptCredentialsOf, personalTokenOf } from '@codex-fleet/codex';
import { sha256 } from '@codex-fleet/util/sha256';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { Reading } from './reading';

/** Only good readings are stored, so a failure never hides the last one. */
@Entity('quota_readings')
export class QuotaReadingRow {
  @PrimaryGeneratedColumn() id!: number;
  /** A hash of whose quota it is, so that one account's reading never blocks another's login. */
  @Column('varchar') account!: string;
  @Column('simple-json') reading!: Reading;
  @Column('integer') createdAt!: number;
}

/** A personal access token names no account, so it stands for one. */
export function quotaAccountOf(auth: AuthJson): string {
  const owner = chatGptCredentialsOf(auth) ? (accountOf(auth) ?? '') : personalTokenOf(auth);
  return owner === undefined ? 'none' : sha256(owner);
}
