import type { BreakdownRow, TopHost, UsageTotals } from '@codex-fleet/contracts';
import { DAY, utcDay } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { Database } from '../../platform/database/database';
import { placeholdersFor } from '../../platform/database/dialect';
import { sharedRead } from '../../platform/database/shared-read';
import type { Transaction } from '../../platform/database/transaction';
import { addSums, SELECT_ENTRY_SUMS, SELECT_SUMS, toUsageTotals } from './sums';
import { hostSumsBetween, modelSumsBetween, monthOf } from './sums-between';
import { FleetDay, HostDay, HostMonth, HostTotal, type Sums } from './totals.entities';
import type { UsageEntry } from './usage.entities';

type Placed = Pick<UsageEntry, 'hostId' | 'fqdn' | 'model' | 'occurredAt'>;

@Injectable()
export class UsageTotalsService {
  private readonly thisMonth = sharedRead((hostIds: number[]) => this.thisMonthByHost(hostIds));

  constructor(private readonly database: Database) {}

  add(tx: Transaction, entry: Placed, sums: Sums): void {
    const { hostId, fqdn } = entry;
    const [day, model] = [utcDay(entry.occurredAt), entry.model ?? ''];
    tx.accumulate(FleetDay, { day, model }, sums);
    tx.accumulate(HostDay, { hostId, fqdn, day, model }, sums);
    tx.accumulate(HostMonth, { hostId, fqdn, month: monthOf(day) }, sums);
    tx.accumulate(HostTotal, { hostId, fqdn }, sums);
  }

  /** A correction may move all of a day's entries to other models. */
  async dropEmptyDays(hostId: number, days: string[]): Promise<void> {
    await this.database.write(async ({ manager }) => {
      await manager.delete(FleetDay, { day: In(days), events: 0 });
      await manager.delete(HostDay, { hostId, day: In(days), events: 0 });
    });
  }

  /** Of the entries that name no model, whose cost is a guess. */
  async guessedSince(firstDay: string): Promise<UsageTotals> {
    const [sums] = await this.query<Sums>(
      `SELECT ${SELECT_SUMS} FROM usage_fleet_days WHERE day >= ? AND model = ''`,
      firstDay,
    );
    return toUsageTotals(sums);
  }

  /** Whole days come from the totals. Entries are read only for the rest of a day that `start` falls inside. */
  async ofFleetSince(start: number): Promise<UsageTotals> {
    const midnight = Math.ceil(start / DAY) * DAY;
    const [days] = await this.query<Sums>(
      `SELECT ${SELECT_SUMS} FROM usage_fleet_days WHERE day >= ?`,
      utcDay(midnight),
    );
    const partOfDay = `SELECT ${SELECT_ENTRY_SUMS} FROM usage_entries WHERE occurred_at >= ? AND occurred_at < ?`;
    const [rest] = start < midnight ? await this.query<Sums>(partOfDay, start, midnight) : [];
    return toUsageTotals(addSums(days, rest));
  }

  async thisMonthOf(hostId: number): Promise<UsageTotals> {
    return (await this.thisMonth(hostId)) ?? toUsageTotals();
  }

  /** Of these hosts, or of all. */
  async thisMonthByHost(ids?: number[]): Promise<Map<number, UsageTotals>> {
    const sql = `SELECT * FROM usage_host_months WHERE month = ? ${ids ? `AND host_id IN (${placeholdersFor(ids)})` : ''}`;
    const rows = await this.query<Sums & { host_id: number }>(sql, monthOf(utcDay(Date.now())), ...(ids ?? []));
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

  async breakdown(by: 'host' | 'model', bounds: [first: string, last: string]): Promise<BreakdownRow[]> {
    const { sql, parameters } = by === 'host' ? hostSumsBetween(...bounds) : modelSumsBetween(...bounds);
    const grouped = `SELECT MAX(name) AS name, ${SELECT_SUMS} FROM (${sql}) parts GROUP BY LOWER(parts.name) ORDER BY 1`;
    return (await this.query<Sums & { name: string }>(grouped, ...parameters))
      .map((row) => ({ name: row.name || null, ...toUsageTotals(row) }))
      .sort((a, b) => b.cost - a.cost || b.total - a.total);
  }

  /** Null stands for entries that name no model. */
  async unpricedModels(): Promise<(string | null)[]> {
    const rows = await this.query<{ model: string }>(
      'SELECT DISTINCT model FROM usage_fleet_days WHERE unpriced_events > 0',
    );
    return rows.map(({ model }) => model || null);
  }

  private query<Row>(sql: string, ...parameters: (string | number)[]): Promise<Row[]> {
    return this.database.reader.query(sql, parameters);
  }
}
