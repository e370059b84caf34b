import { Column, Entity, PrimaryColumn } from 'typeorm';

/** A host has at most one, so issuing another voids the last. */
@Entity('install_tokens')
export class InstallToken {
  @PrimaryColumn('integer') hostId!: number;
  @Column('varchar') tokenHash!: string;
  @Column('text') baseUrl!: string;
  @Column('integer') expiresAt!: number;
  @Column('integer', { nullable: true }) usedAt!: number | null;
}
