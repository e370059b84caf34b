import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { Row } from '../../platform/database/transaction';

/** A revoked key stays, because its hosts and their usage name it. */
@Entity('join_keys')
export class JoinKeyEntity {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar') name!: string;
  @Column('varchar') keyHash!: string;
  @Column('boolean') ephemeral!: boolean;
  @Column('integer') uses!: number;
  @Column('integer', { nullable: true }) maxUses!: number | null;
  @Column('integer') expiresAt!: number;
  @Column('integer', { nullable: true }) revokedAt!: number | null;
  @Column('integer') createdAt!: number;
}

export type StoredJoinKey = Row<JoinKeyEntity>;
