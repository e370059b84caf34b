import { accountOf, type AuthJson, chatGptCredentialsOf, sha256 } from '@codex-fleet/codex';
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

export const quotaAccountOf = (auth: AuthJson): string =>
  chatGptCredentialsOf(auth) ? sha256(accountOf(auth) ?? '') : 'none';
