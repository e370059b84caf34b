import type { DataSource, DataSourceOptions } from 'typeorm';

export type SchemaOptions = Pick<DataSourceOptions, 'entities' | 'migrations' | 'namingStrategy'>;

/** Words of ASCII letters and digits that must stand next to each other. A lone one may be a prefix. */
export interface Phrase {
  terms: string[];
  prefix: boolean;
}

export interface Query {
  sql: string;
  parameters: string[];
}

/** Everything that differs between SQLite and MySQL. */
export interface Dialect {
  /** Sees only what has been committed. */
  reader: DataSource;
  writer: DataSource;
  /** How many turns of the event loop a commit may wait for more writes. */
  turnsPerCommit: number;
  /** Keeps other servers from migrating meanwhile. Where there can be only one, it refuses them until `close`. */
  whileAlone<Result>(work: () => Promise<Result>): Promise<Result>;
  close(): Promise<void>;
  /** Has the next write connect anew, to wherever the database's name leads by then. Returns false if it is too soon again. */
  reconnect?(): boolean;
  /** Has the table generate only ids above this one. Not for use inside a transaction, which MySQL would end. */
  skipIds(table: string, highest: number): Promise<void>;
  /** Whether the ids that one INSERT generates follow one by one. */
  hasConsecutiveIds: boolean;
  /** From what an INSERT of `count` rows resolved to. */
  firstIdOf(result: unknown, count: number): number;
  /** Ends an INSERT so that a row which exists has `columns` added to instead. */
  addOnConflict(key: string[], columns: string[]): string;
  /**
   * Selects `id` and `score` of the memories that hold any of the phrases. More conditions may follow with AND.
   * @param amongFew whether those conditions will find few memories by an index
   */
  matchMemories(phrases: Phrase[], amongFew: boolean): Query;
  /** Holds the lock named by its parameter until the transaction ends. Absent where writers never overlap. */
  lockStatement?: string;
  /** Whether a transaction lost a race with another server's, and is worth running again. */
  isConflict(errorCode: string): boolean;
  foreignKeyErrorCode: string;
}

/** A placeholder for each value, as in `IN (?, ?)`. */
export const placeholdersFor = (values: readonly unknown[]): string => values.map(() => '?').join(', ');
