import type { IngestsResponse, LineTotals, UsageRow } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { Config } from '../../platform/config/config';
import { Database } from '../../platform/database/database';
import type { IngestsQuery } from './admin-usage.dto';
import { ingestCount } from './ingest-count';
import { SELECT_ENTRY_SUMS, toUsageTotals } from './sums';
import type { Sums } from './totals.entities';
import { toIngestRow, toUsageRow } from './usage-views';
import { UsageEntry, UsageIngest } from './usage.entities';

const SORT_COLUMNS = new Map([
  ...['entries', 'total', 'input', 'output', 'cached', 'reasoning', 'cost'].map(
    (name) => [name, `ingest.${name}`] as const,
  ),
  ['all_tokens', 'COALESCE(ingest.total, 0) + COALESCE(ingest.cached, 0)'],
  ['host', 'LOWER(ingest.fqdn)'],
  ['client_ip', 'ingest.client_ip'],
]);

export interface Spending {
  hostId: number;
  fqdn: string;
  at: number;
  /** Its cost in millionths, or for an unpriced entry a rough stand-in. */
  weight: number;
}

/** Reads the stored entries and ingests themselves, as far back as retention has kept them. */
@Injectable()
export class UsageRecordsService {
  constructor(
    private readonly config: Config,
    private readonly database: Database,
  ) {}

  async recent(limit: number): Promise<UsageRow[]> {
    return (await this.database.reader.find(UsageEntry, { order: { id: 'DESC' }, take: limit })).map(toUsageRow);
  }

  /** Of these hosts, or of all. */
  async latestByHost(ids?: number[]): Promise<Map<number, UsageRow>> {
    // One index look-up for each host. GROUP BY would read every entry on SQLite.
    const latestIds = `(SELECT (SELECT MAX(id) FROM usage_entries WHERE host_id = totals.host_id) AS id FROM usage_host_totals totals ${ids ? 'WHERE host_id IN (:...ids)' : ''})`;
    const entries = await this.database.reader
      .createQueryBuilder(UsageEntry, 'entry')
      .innerJoin(latestIds, 'latest', 'latest.id = entry.id', { ids: [0, ...(ids ?? [])] })
      .getMany();
    return new Map(entries.map((entry) => [entry.hostId, toUsageRow(entry)]));
  }

  async ingests({ page, per_page, q, host_id, sort, direction }: IngestsQuery): Promise<IngestsResponse> {
    const query = this.database.reader.createQueryBuilder(UsageIngest, 'ingest');
    if (host_id) query.andWhere('ingest.host_id = :host_id', { host_id });
    if (q) {
      // INSTR and not LIKE, so that % and _ are plain text.
      const matches =
        'INSTR(LOWER(ingest.fqdn), LOWER(:q)) > 0 OR INSTR(ingest.client_ip, LOWER(:q)) > 0 OR :number IN (ingest.id, ingest.host_id)';
      query.andWhere(`(${matches})`, { q, number: /^\d{1,15}$/.test(q) ? Number(q) : 0 });
    }
    const total = await (q || host_id ? query.getCount() : ingestCount(this.database.reader));

    const order = direction === 'asc' ? 'ASC' : 'DESC';
    const column = SORT_COLUMNS.get(sort);
    if (column) query.orderBy(column, order);
    // Ids rise with time, so this is also the order by `created_at`.
    const items = await query
      .addOrderBy('ingest.id', order)
      .offset((page - 1) * per_page)
      .limit(per_page)
      .getMany();
    const pages = Math.max(1, Math.ceil(total / per_page));
    return { items: items.map(toIngestRow), total, page, per_page, pages, currency: this.config.env.PRICING_CURRENCY };
  }

  async byLine(limit: number): Promise<LineTotals[]> {
    const rows = await this.database.reader.query<(Sums & { line: string })[]>(
      `SELECT line, ${SELECT_ENTRY_SUMS} FROM usage_entries WHERE line IS NOT NULL GROUP BY line ORDER BY SUM(total) DESC, line LIMIT ${limit}`,
    );
    return rows.map((row) => ({ line: row.line, ...toUsageTotals(row) }));
  }

  /** Oldest first. */
  spendingBetween(start: number, end: number): Promise<Spending[]> {
    return this.database.reader.query(
      `SELECT host_id AS hostId, fqdn, occurred_at AS at, COALESCE(NULLIF(cost, 0), 2 * total, 0) AS weight
       FROM usage_entries WHERE occurred_at >= ? AND occurred_at <= ? ORDER BY occurred_at`,
      [start, end],
    );
  }
}
