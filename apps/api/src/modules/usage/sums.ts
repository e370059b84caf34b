import { type Cost, type TokenCounts, toMoney, type UsageTotals } from '@codex-fleet/contracts';
import { recordOf } from '@codex-fleet/util/collections';
import { DEFAULT_RATES } from '../pricing/built-in-prices';
import type { Sums } from './totals.entities';

export const TOKEN_KINDS = ['total', 'input', 'output', 'cached', 'cache_write', 'reasoning'] as const;
const SUM_NAMES = [...TOKEN_KINDS, 'input_cost', 'cached_cost', 'output_cost', 'events', 'unpriced_events'] as const;

export type ReportedCounts = Record<keyof TokenCounts, number | null>;

export const NO_SUMS: Sums = recordOf(SUM_NAMES, () => 0);

/** A select list that gives a `Sums`. */
export const SELECT_SUMS = SUM_NAMES.map((name) => `COALESCE(SUM(${name}), 0) AS ${name}`).join(', ');

/** The same over entries, which keep only their whole cost. */
export const SELECT_ENTRY_SUMS = [
  ...TOKEN_KINDS.map((name) => `COALESCE(SUM(${name}), 0) AS ${name}`),
  'COALESCE(SUM(cost), 0) AS input_cost, 0 AS cached_cost, 0 AS output_cost',
  'COUNT(*) AS events, COUNT(*) - COUNT(cost) AS unpriced_events',
].join(', ');

export const addSums = (a: Sums = NO_SUMS, b: Sums = NO_SUMS): Sums => recordOf(SUM_NAMES, (name) => a[name] + b[name]);

export const countsOf = (source: ReportedCounts): ReportedCounts => recordOf(TOKEN_KINDS, (kind) => source[kind]);
export const countsOrZero = (source: ReportedCounts): TokenCounts => recordOf(TOKEN_KINDS, (kind) => source[kind] ?? 0);

/** What one entry adds to the running sums. */
export const sumsOf = (counts: ReportedCounts, cost: Cost | undefined): Sums => ({
  input_cost: cost?.input ?? 0,
  cached_cost: cost?.cached ?? 0,
  output_cost: cost?.output ?? 0,
  events: 1,
  unpriced_events: cost ? 0 : 1,
  ...countsOrZero(counts),
});

export const negated = (sums: Sums): Sums => recordOf(SUM_NAMES, (name) => -sums[name]);

/** Only an entry's whole cost is stored, so it is split as the usual rates would split it. */
export function splitCost(cost: number, counts: ReportedCounts): Cost {
  const tokens = countsOrZero(counts);
  const weight = (kind: keyof Cost) => tokens[kind] * DEFAULT_RATES[kind];
  const whole = weight('input') + weight('cached') + weight('output');
  const share = (kind: keyof Cost) => (whole > 0 ? Math.floor((cost * weight(kind)) / whole) : 0);
  return { input: cost - share('cached') - share('output'), cached: share('cached'), output: share('output') };
}

/** What an entry adds when it gets its price after it was counted. */
export const lateCostSums = (cost: Cost): Sums => ({ ...sumsOf(NO_SUMS, cost), events: 0, unpriced_events: -1 });

export const toUsageTotals = (sums: Sums = NO_SUMS): UsageTotals => ({
  cost: toMoney(sums.input_cost + sums.cached_cost + sums.output_cost),
  events: sums.events,
  unpriced_events: sums.unpriced_events,
  ...countsOrZero(sums),
});

/** Null only if every value is. */
export const sumOfKnown = (values: (number | null)[]): number | null =>
  values.reduce((sum, value) => (value === null ? sum : (sum ?? 0) + value), null);
