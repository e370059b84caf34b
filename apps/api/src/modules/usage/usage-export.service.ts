import { DAY } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { stringify } from 'csv-stringify';
import { Readable, type Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Between } from 'typeorm';
import { Config } from '../../platform/config/config';
import { Database } from '../../platform/database/database';
import { entryPages } from './entry-pages';
import { TOKEN_KINDS, toUsageTotals } from './sums';
import { HostDay } from './totals.entities';
import { toUsageRow } from './usage-views';

const BATCH = 2000;
const COLUMNS = {
  days: ['day', 'fqdn', 'model', ...TOKEN_KINDS, 'events', 'unpriced_events', 'cost', 'currency'],
  entries: ['occurred_at', 'fqdn', 'model', 'service_tier', 'thread_id', ...TOKEN_KINDS, 'cost', 'currency', 'line'],
};

@Injectable()
export class UsageExportService {
  constructor(
    private readonly config: Config,
    private readonly database: Database,
  ) {}

  /** Streams, so the size of an export costs no memory. */
  async writeCsv(rows: keyof typeof COLUMNS, [first, last]: [string, string], destination: Writable): Promise<void> {
    const batches = rows === 'days' ? this.days(first, last) : this.entries(first, last);
    // All text is quoted, or a spreadsheet that splits on semicolons could find a formula in the middle of a name.
    const csv = stringify({
      columns: COLUMNS[rows],
      header: true,
      bom: true,
      escape_formulas: true,
      quoted_string: true,
      record_delimiter: 'windows',
    });
    await pipeline(Readable.from(this.flatten(batches)), csv, destination);
  }

  private async *flatten(batches: AsyncIterable<object[]>): AsyncGenerator<object> {
    const currency = this.config.env.PRICING_CURRENCY;
    for await (const batch of batches) {
      for (const row of batch) yield { ...row, currency };
      // SQLite never yields, so hosts would otherwise wait for the whole export.
      await nextTurn();
    }
  }

  private async *days(first: string, last: string): AsyncGenerator<object[]> {
    const { reader } = this.database;
    const days = await reader.query<{ day: string }[]>(
      'SELECT DISTINCT day FROM usage_fleet_days WHERE day BETWEEN ? AND ? ORDER BY day',
      [first, last],
    );
    for (const { day } of days) {
      const rows = await reader.find(HostDay, { where: { day }, order: { fqdn: 'ASC', model: 'ASC' } });
      yield rows.map((row) => ({
        day,
        fqdn: row.fqdn,
        model: row.model,
        ...toUsageTotals(row),
        ...(row.unpriced_events === row.events && { cost: null }),
      }));
    }
  }

  private async *entries(first: string, last: string): AsyncGenerator<object[]> {
    const occurredAt = Between(Date.parse(first), Date.parse(last) + DAY - 1);
    for await (const page of entryPages(this.database, { occurredAt }, BATCH)) yield page.map(toUsageRow);
  }
}
