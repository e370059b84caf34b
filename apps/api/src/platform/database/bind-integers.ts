import { recordOf } from '@codex-fleet/util/collections';
import type { DataSource } from 'typeorm';

/** Far below SQLite's limit on parameters. A longer statement is rarely repeated. */
const MAX_PARAMETERS = 100;

const toBound = (value: unknown): unknown => (Number.isSafeInteger(value) ? BigInt(value as number) : value);

/**
 * For SQLite, TypeORM writes numbers into the SQL, so each id would compile a statement of its own, whose memory waits
 * for a full collection. It binds a bigint, which SQLite takes as the same integer.
 */
export function bindIntegers({ driver }: DataSource): void {
  const escape = driver.escapeQueryWithParameters.bind(driver);
  driver.escapeQueryWithParameters = (sql, parameters: Record<string, unknown>) => {
    const names = Object.keys(parameters);
    if (names.length > MAX_PARAMETERS) return escape(sql, parameters);
    const bound = recordOf(names, (name) => toBound(parameters[name]));
    return escape(sql, bound);
  };
}
