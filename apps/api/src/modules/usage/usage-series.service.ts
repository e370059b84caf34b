import { invalidField } from '@codex-fleet/backend/api-error';
import { toMoney, type UsageSeries, type UsageSeriesResponse } from '@codex-fleet/contracts';
import { DAY, utcDay } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { Config } from '../../platform/config/config';
import { Database } from '../../platform/database/database';
import { placeholdersFor } from '../../platform/database/dialect';
import type { SeriesQuery } from './admin-usage.dto';

const MAX_DAYS = 1100;
const NAMED_SERIES = 6;
const KINDS = ['input', 'cached', 'output'] as const;
/** Cached tokens count here, so that a day's stack is equally tall however it is split. */
const ALL_TOKENS = 'SUM(total + cached)';
const ALL_COST = 'SUM(input_cost + cached_cost + output_cost)';

interface Figures {
  day: string;
  tokens: number;
  cost: number;
}

function daysOf({ from, to }: SeriesQuery): string[] {
  const length = (Date.parse(to) - Date.parse(from)) / DAY + 1;
  if (length < 1 || length > MAX_DAYS)
    throw invalidField('from', `must be at most ${MAX_DAYS} days before to, and not after it`);
  return Array.from({ length }, (_, index) => utcDay(Date.parse(from) + index * DAY));
}

function toSeries(name: string | null, rows: Figures[], days: string[]): UsageSeries {
  const byDay = new Map(rows.map((row) => [row.day, row]));
  return {
    name,
    tokens: days.map((day) => byDay.get(day)?.tokens ?? 0),
    costs: days.map((day) => toMoney(byDay.get(day)?.cost ?? 0)),
  };
}

/** Daily usage, split for a stacked chart. It reads only the running totals. */
@Injectable()
export class UsageSeriesService {
  constructor(
    private readonly config: Config,
    private readonly database: Database,
  ) {}

  async series(query: SeriesQuery): Promise<UsageSeriesResponse> {
    const days = daysOf(query);
    const series = await (query.by === 'kind' ? this.byKind(query, days) : this.byName(query, days));
    return { days, currency: this.config.env.PRICING_CURRENCY, series };
  }

  private byKind(query: SeriesQuery, days: string[]): Promise<UsageSeries[]> {
    const rowsOf = (kind: string) =>
      this.select<Figures>(query, `day, SUM(${kind}) AS tokens, SUM(${kind}_cost) AS cost`, 'GROUP BY day');
    return Promise.all(KINDS.map(async (kind) => toSeries(kind, await rowsOf(kind), days)));
  }

  private async byName(query: SeriesQuery, days: string[]): Promise<UsageSeries[]> {
    const column = query.by === 'host' ? 'fqdn' : 'model';
    const ranking = `GROUP BY ${column} ORDER BY ${ALL_COST} DESC, ${ALL_TOKENS} DESC, ${column} LIMIT ${NAMED_SERIES}`;
    const names = (await this.select<{ name: string }>(query, `${column} AS name`, ranking)).map(({ name }) => name);
    if (names.length === 0) return [];

    const nameOrNull = `CASE WHEN ${column} IN (${placeholdersFor(names)}) THEN ${column} END`;
    const columns = `day, ${nameOrNull} AS name, ${ALL_TOKENS} AS tokens, ${ALL_COST} AS cost`;
    const rows = await this.select<Figures & { name: string | null }>(query, columns, 'GROUP BY day, name', names);
    return [...names, null].flatMap((name) => {
      const own = rows.filter((row) => row.name === name);
      return own.length > 0 ? toSeries(name, own, days) : [];
    });
  }

  private select<Row>(
    { by, from, to, host_id }: SeriesQuery,
    columns: string,
    rest: string,
    parameters: string[] = [],
  ): Promise<Row[]> {
    const table = by === 'host' || host_id ? 'usage_host_days' : 'usage_fleet_days';
    const sql = `SELECT ${columns} FROM ${table} WHERE day BETWEEN ? AND ? ${host_id ? 'AND host_id = ?' : ''} ${rest}`;
    return this.database.reader.query(sql, [...parameters, from, to, ...(host_id ? [host_id] : [])]);
  }
}
