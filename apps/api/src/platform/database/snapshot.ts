export type RawRow = Record<string, string | number | null | undefined>;

/** A database as it was at one moment, through a connection that cannot write. */
export interface Snapshot {
  tables: string[];
  query: (sql: string, ...parameters: (string | number)[]) => Promise<RawRow[]>;
  /** Holds only a few rows at a time. Nothing else may be asked until it has ended. */
  stream(sql: string): Iterable<RawRow> | AsyncIterable<RawRow>;
  /** What the database finds wrong with itself. It may read every page. */
  faults(): Promise<string[]>;
  close(): void;
}

export async function countRows(snapshot: Snapshot, table: string, where = '1 = 1'): Promise<number> {
  const [row] = snapshot.tables.includes(table)
    ? await snapshot.query(`SELECT COUNT(*) AS n FROM ${table} WHERE ${where}`)
    : [];
  return Number(row?.n ?? 0);
}
