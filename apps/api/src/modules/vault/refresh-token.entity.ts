import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Row } from '../../platform/database/transaction';

/**
 * `begun`: a server is refreshing it, or died while it was. `failed`: OpenAI did not take it, so it is still good.
 * `unanswered`: it went out, and may be spent. `spent`: it gave a newer login. `dead`: OpenAI refuses it.
 * `superseded`: a host has brought a login that may have come from it, so it may be spent.
 */
export type TokenState = 'begun' | 'failed' | 'unanswered' | 'superseded' | 'spent' | 'dead';

/** What the fleet knows of a refresh token that it has tried. One that it never tried has no row. */
@Entity('refresh_tokens')
export class RefreshTokenEntity {
  @PrimaryColumn('varchar') tokenHash!: string;
  @Column('varchar') state!: TokenState;
  /** Tells the latest attempt from one whose lease has lapsed. If `superseded`, it names that other login. */
  @Column('varchar') attempt!: string;
  /** The end of the lease while `begun`, and of the back-off after a failure. */
  @Column('integer') holdUntil!: number;
  /** The clock of whoever set `holdUntil`. If that was ahead, it does not hold. */
  @Column('integer', { nullable: true }) writtenAt!: number | null;
  /** In a row. */
  @Column('integer') failures!: number;
  @Column('text', { nullable: true }) reason!: string | null;
}

export type TokenRecord = Row<RefreshTokenEntity>;
