import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

@Entity('audit_log')
export class AuditEvent {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer', { nullable: true }) hostId!: number | null;
  @Column('varchar') action!: string;
  /** JSON text. */
  @Column('text', { nullable: true }) details!: string | null;
  @Column('integer') createdAt!: number;
}
