import type { LatestUsage, TopHost, UsageTotals } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { firstDayOfMonth, utcDay, wireTime } from '../common/time';
import { Database } from '../database/database';
import type { Transaction } from '../database/transaction';
import { toMoney } from '../pricing/cost';
import { countsOf, SELECT_SUMS, toUsageTotals } from './sums';
import { FleetDay, HostDay, HostTotal, type Sums } from './totals.entities';
import { UsageEntry } from './usage.entities';

type Placed = Pick<UsageEntry, 'hostId' | 'fqdn' | 'model' | 'occurredAt'>;

@Injectable()
export class UsageTotalsService {
  constructor(private readonly database: Database) {}

  add(tx: Transaction, entry: Placed, sums: Sums): void {
    const host = { hostId: entry.hostId, fqdn: entry.fqdn };
    const dayAndModel = { day: utcDay(entry.occurredAt), model: entry.model ?? '' };
    tx.accumulate(FleetDay, dayAndModel, sums);
    tx.accumulate(HostDay, { ...host, ...dayAndModel }, sums);
    tx.accumulate(HostTotal, host, sums);
  }

  /** From the start of this UTC day, or of all time. */
  async ofFleet(firstDay = ''): Promise<UsageTotals> {
    const [sums] = await this.query<Sums>(`SELECT ${SELECT_SUMS} FROM usage_fleet_days WHERE day >= ?`, firstDay);
    return toUsageTotals(sums);
  }

  async thisMonthOf(hostId: number): Promise<UsageTotals> {
    const sql = `SELECT ${SELECT_SUMS} FROM usage_host_days WHERE host_id = ? AND day >= ?`;
    const [sums] = await this.query<Sums>(sql, hostId, firstDayOfMonth(Date.now()));
    return toUsageTotals(sums);
  }

  async thisMonthByHost(): Promise<Map<number, UsageTotals>> {
    const sql = `SELECT host_id, ${SELECT_SUMS} FROM usage_host_days WHERE day >= ? GROUP BY host_id`;
    const rows = await this.query<Sums & { host_id: number }>(sql, firstDayOfMonth(Date.now()));
    return new Map(rows.map((row) => [row.host_id, toUsageTotals(row)]));
  }

  async byDay(firstDay: string): Promise<Map<string, Sums>> {
    const sql = `SELECT day, ${SELECT_SUMS} FROM usage_fleet_days WHERE day >= ? GROUP BY day`;
    const rows = await this.query<Sums & { day: string }>(sql, firstDay);
    return new Map(rows.map((row) => [row.day, row]));
  }

  async earliestDay(): Promise<string | undefined> {
    const [earliest] = await this.database.reader.find(FleetDay, { order: { day: 'ASC' }, take: 1 });
    return earliest?.day;
  }

  async topHost(): Promise<TopHost | null> {
    const [top] = await this.database.reader.find(HostTotal, { order: { total: 'DESC', hostId: 'ASC' }, take: 1 });
    return top ? { host_id: top.hostId, fqdn: top.fqdn, total: top.total } : null;
  }

  async latestByHost(): Promise<Map<number, LatestUsage>> {
    // One index look-up for each host. GROUP BY would read every entry on SQLite.
    const entries = await this.database.reader
      .createQueryBuilder(UsageEntry, 'entry')
      .innerJoin(
        '(SELECT (SELECT MAX(id) FROM usage_entries WHERE host_id = hosts.host_id) AS id FROM usage_host_totals hosts)',
        'latest',
        'latest.id = entry.id',
      )
      .getMany();
    return new Map(
      entries.map((entry) => [
        entry.hostId,
        {
          ingest_id: entry.ingestId,
          ...countsOf(entry),
          cost: toMoney(entry.cost),
          model: entry.model,
          line: entry.line,
          created_at: wireTime(entry.createdAt),
        },
      ]),
    );
  }

  private query<Row>(sql: string, ...parameters: (string | number)[]): Promise<Row[]> {
    return this.database.reader.query(sql, parameters);
  }
}
