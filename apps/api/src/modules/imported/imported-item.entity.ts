import { sha256 } from '@codex-fleet/util/sha256';
import { Column, Entity, PrimaryColumn } from 'typeorm';

/** What an item was at the last import, so that the next one can tell on which side it has changed. */
@Entity('imported_items')
export class ImportedItem {
  @PrimaryColumn('varchar') sourceTable!: string;
  @PrimaryColumn('varchar') item!: string;
  @Column('varchar') fingerprint!: string;
}

export const fingerprintOf = (value: unknown): string | undefined =>
  value === undefined ? undefined : sha256(JSON.stringify(value));
