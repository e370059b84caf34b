import type { LoginSource } from '@codex-fleet/contracts';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { SealedColumn } from '../../platform/secrets/sealed-column';

/** One version of the fleet's auth.json. The one with the highest id is canonical. */
@Entity('auth_versions')
export class AuthVersion {
  @PrimaryGeneratedColumn() id!: number;
  /** Exactly as it was sent, to keep its nanoseconds. */
  @Column('varchar') lastRefresh!: string;
  @Column('varchar') digest!: string;
  @SealedColumn('auth.json') sealedBody!: string;
  @Column('varchar', { nullable: true }) source!: LoginSource | null;
  @Column('integer', { nullable: true }) sourceHostId!: number | null;
  @Column('integer') createdAt!: number;
}
