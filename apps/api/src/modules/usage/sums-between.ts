import type { Query } from '../../platform/database/dialect';
import { SELECT_SUMS } from './sums';

export const monthOf = (day: string): string => day.slice(0, 7);

const sumsBy = (column: string, table: string, range: string): string =>
  `SELECT ${column} AS name, ${SELECT_SUMS} FROM ${table} WHERE ${range} GROUP BY ${column}`;

export const modelSumsBetween = (first: string, last: string): Query => ({
  sql: sumsBy('model', 'usage_fleet_days', 'day BETWEEN ? AND ?'),
  parameters: [first, last],
});

/** Days are read only for the months at the two ends, so a host may have up to three rows. */
export function hostSumsBetween(first: string, last: string): Query {
  const days = sumsBy('fqdn', 'usage_host_days', 'day BETWEEN ? AND ?');
  const [firstMonth, lastMonth] = [monthOf(first), monthOf(last)];
  if (firstMonth >= lastMonth) return { sql: days, parameters: [first, last] };
  return {
    sql: [days, sumsBy('fqdn', 'usage_host_months', 'month > ? AND month < ?'), days].join(' UNION ALL '),
    parameters: [first, `${firstMonth}-31`, firstMonth, lastMonth, `${lastMonth}-01`, last],
  };
}
