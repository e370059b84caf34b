import type { DataSource, ObjectLiteral } from 'typeorm';

/** Far below SQLite's limit on parameters. A longer statement is rarely repeated. */
const MAX_PARAMETERS = 100;

/**
 * For SQLite, TypeORM writes numbers into the SQL, so each id would compile a statement of its own, whose memory waits
 * for a full collection. It binds a bigint, which SQLite takes as the same integer.
 */
export function bindIntegers({ driver }: DataSource): void {
  const escape = driver.escapeQueryWithParameters.bind(driver);
  driver.escapeQueryWithParameters = (sql, parameters: ObjectLiteral) => {
    const entries = Object.entries<unknown>(parameters);
    if (entries.length > MAX_PARAMETERS) return escape(sql, parameters);
    const bound = entries.map(([name, value]) => [name, Number.isSafeInteger(value) ? BigInt(value as number) : value]);
    return escape(sql, Object.fromEntries(bound) as ObjectLiteral);
  };
}
