import Sqlite from 'better-sqlite3';
import { accessSync, constants, existsSync } from 'node:fs';
import type { RawRow, Snapshot } from './snapshot';

/** Without the full-text index, which triggers keep up. */
const TABLES =
  "SELECT name FROM pragma_table_list WHERE schema = 'main' AND type = 'table' AND name NOT LIKE 'sqlite%'";

export function sqliteSnapshot(path: string): Snapshot {
  // SQLite's own message would not say why it cannot open a file.
  if (!existsSync(path)) throw new Error('there is no such file');
  accessSync(path, constants.R_OK);
  const connection = new Sqlite(path, { readonly: true }).exec('BEGIN');
  const column = (sql: string) => connection.prepare<[], string>(sql).pluck().all();
  return {
    tables: column(TABLES),
    query: (sql, ...parameters) => Promise.resolve(connection.prepare<unknown[], RawRow>(sql).all(parameters)),
    stream: (sql) => connection.prepare<[], RawRow>(sql).iterate(),
    faults: () => Promise.resolve(column('PRAGMA integrity_check(3)').filter((line) => line !== 'ok')),
    close: () => connection.close(),
  };
}

/** Leaves one file that can be read from a folder that cannot be written, as one with a write-ahead log cannot. */
export function makeSelfContained(path: string): void {
  new Sqlite(path).exec('PRAGMA journal_mode = DELETE').close();
}
