import { countRows, type Snapshot } from '../../platform/database/snapshot';
import type { Progress } from '../shared/services';
import { PhpRow } from './php-row';

const PAGE = 500;

/** The PHP server's database at one moment. A table that an older version lacks reads as empty. */
export class PhpSource {
  constructor(
    readonly snapshot: Snapshot,
    private readonly key: Buffer,
    private readonly progress: Progress,
  ) {}

  async select(table: string, rest = '', ...parameters: (string | number)[]): Promise<PhpRow[]> {
    if (!this.snapshot.tables.includes(table)) return [];
    const rows = await this.snapshot.query(`SELECT * FROM ${table} ${rest}`, ...parameters);
    return rows.map((row) => new PhpRow(table, row, this.key));
  }

  /** In the order of their ids. */
  async *pages(table: string, after = 0): AsyncGenerator<PhpRow[]> {
    const total = await countRows(this.snapshot, table);
    let done = after > 0 ? await countRows(this.snapshot, table, `id <= ${after}`) : 0;
    for (let last: number | undefined = after; last !== undefined && done < total;) {
      const page: PhpRow[] = await this.select(table, `WHERE id > ? ORDER BY id LIMIT ${PAGE}`, last);
      yield page;
      this.progress(table, (done += page.length), total);
      last = page.at(-1)?.id;
    }
  }

  async *rows(table: string): AsyncGenerator<PhpRow> {
    for await (const page of this.pages(table)) yield* page;
  }

  /** Its `versions` table holds its settings. One that is not set has only nulls. */
  async setting(name: string): Promise<PhpRow> {
    return (await this.select('versions', 'WHERE name = ?', name))[0] ?? new PhpRow('versions', {}, this.key);
  }
}
