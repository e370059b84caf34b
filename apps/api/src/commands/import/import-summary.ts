import { countRows, type Snapshot } from '../../platform/database/snapshot';
import { PHP_TABLES } from './php-tables';

type Outcome = 'imported' | 'removed' | 'kept';

export interface TableCount extends Record<Outcome, number> {
  name: string;
  rows: number;
  note?: string;
}

/** What an import did, and what the operator should know of it. */
export class ImportSummary {
  readonly notes = new Set<string>();
  readonly problems: string[] = [];
  private readonly counts = new Map<string, number>();

  count(table: string, outcome: Outcome, rows = 1): void {
    this.counts.set(`${table} ${outcome}`, this.of(table, outcome) + rows);
  }

  note(text: string): void {
    this.notes.add(text);
  }

  async tables(source: Snapshot): Promise<TableCount[]> {
    const tables: TableCount[] = [];
    for (const [name, { note }] of Object.entries(PHP_TABLES)) {
      const [imported, removed, kept] = [this.of(name, 'imported'), this.of(name, 'removed'), this.of(name, 'kept')];
      tables.push({ name, rows: await countRows(source, name), imported, removed, kept, note });
    }
    return tables;
  }

  private of(table: string, outcome: Outcome): number {
    return this.counts.get(`${table} ${outcome}`) ?? 0;
  }
}
