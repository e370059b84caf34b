import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

@Entity('admin_sessions')
export class AdminSession {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar') secretHash!: string;
  /** The one-time link that opened it. While this row stands, that link is spent. */
  @Column('varchar', { nullable: true }) linkId!: string | null;
  @Column('integer') createdAt!: number;
  @Column('integer') expiresAt!: number;
}
