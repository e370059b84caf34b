import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { Row } from '../../../platform/database/transaction';

@Entity('memories')
export class MemoryEntity {
  @PrimaryGeneratedColumn() id!: number;
  /** Null while parked. */
  @Column('integer', { nullable: true }) hostId!: number | null;
  /** The folded name of the pruned host that it waits for. */
  @Column('varchar', { nullable: true }) parkedFor!: string | null;
  @Column('integer', { nullable: true }) parkedAt!: number | null;
  /** What the API calls its id. */
  @Column('varchar') name!: string;
  @Column('varchar') foldedName!: string;
  @Column('text') content!: string;
  /** JSON text, as is `tags`. */
  @Column('text', { nullable: true }) metadata!: string | null;
  @Column('text') tags!: string;
  /** Each tag in lower case between two newlines, for filtering. */
  @Column('text') foldedTags!: string;
  /** What the full-text index holds. */
  @Column('text', { select: false }) terms!: string;
  @Column('integer') createdAt!: number;
  @Column('integer') updatedAt!: number;
}

export type StoredMemory = Omit<Row<MemoryEntity>, 'terms'>;
