import type { ModelPrice } from '@codex-fleet/contracts';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

/** Only ever added to, so it is also the price history. The last row for a source and a model stands. */
@Entity('price_changes')
export class PriceChange {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar') source!: 'admin' | 'feed';
  /** In lower case. */
  @Column('varchar') model!: string;
  /** Null withdraws the price. */
  @Column('simple-json', { nullable: true }) price!: ModelPrice | null;
  @Column('integer') createdAt!: number;
}
