import type { LoginSource } from '@codex-fleet/contracts';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

/** One version of the fleet's auth.json. The one with the highest id is canonical. */
@Entity('auth_versions')
export class AuthVersion {
  @PrimaryGeneratedColumn() id!: number;
  /** Exactly as it was sent, to keep its nanoseconds. */
  @Column('varchar') lastRefresh!: string;
  @Column('varchar') digest!: string;
  @Column('text') sealedBody!: string;
  @Column('varchar', { nullable: true }) source!: LoginSource | null;
  @Column('integer', { nullable: true }) sourceHostId!: number | null;
  @Column('integer') createdAt!: number;
}
