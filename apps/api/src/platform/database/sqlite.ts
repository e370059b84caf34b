import { StartupError } from '@codex-fleet/backend/startup-error';
import Sqlite, { type Database as Connection } from 'better-sqlite3';
import { realpathSync } from 'node:fs';
import { DataSource } from 'typeorm';
import { ensurePrivateFile } from '../config/data-dir';
import type { Dialect, SchemaOptions } from './dialect';

/** A lock on an empty database beside it, which the system lets go of however the process ends. */
function claim(path: string): Connection {
  const lockFile = `${realpathSync(path)}.lock`;
  ensurePrivateFile(lockFile, '');
  const lock = new Sqlite(lockFile, { timeout: 0 });
  try {
    return lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
  } catch (error) {
    lock.close();
    if ((error as NodeJS.ErrnoException).code !== 'SQLITE_BUSY') throw error;
    throw new StartupError(
      `Another server is using ${path}. Stop it first. For several servers, set DATABASE_URL to one MySQL.`,
    );
  }
}

export async function connectSqlite(path: string, schema: SchemaOptions): Promise<Dialect> {
  // SQLite gives its journal files the permissions of this one.
  ensurePrivateFile(path, '');
  // An insert is another statement for each number of rows, so the default of 100 would keep compiling them.
  const options = { ...schema, type: 'better-sqlite3', database: path, statementCacheSize: 500 } as const;
  const writer = await new DataSource({
    ...options,
    enableWAL: true,
    prepareDatabase: (connection: Connection) => {
      // In WAL mode the default can lose the last commits to a power cut.
      connection.pragma('synchronous = FULL');
      // Commits keep writing the same pages, so a longer log (16 MB) is copied back with far less work.
      connection.pragma('wal_autocheckpoint = 4000');
    },
  }).initialize();
  // A data source is one connection, so reads on the writer would see its uncommitted rows.
  const reader = await new DataSource({ ...options, readonly: true }).initialize();
  let lock: Connection | undefined;

  return {
    reader,
    writer,
    // A commit stops the whole process, so fewer are better.
    turnsPerCommit: 6,
    whileAlone: (work) => {
      lock = claim(path);
      return work();
    },
    close: async () => {
      // The writer goes last, so that SQLite can fold its log into the main file.
      await reader.destroy();
      await writer.destroy();
      lock?.close();
    },
    skipIds: async (table, highest) => {
      await writer.query('DELETE FROM sqlite_sequence WHERE name = ? AND seq < ?', [table, highest]);
      await writer.query(
        'INSERT INTO sqlite_sequence SELECT ?, CAST(? AS integer) WHERE ? NOT IN (SELECT name FROM sqlite_sequence)',
        [table, highest, table],
      );
    },
    hasConsecutiveIds: true,
    firstIdOf: (lastId, count) => Number(lastId) - count + 1,
    addOnConflict: (key, columns) =>
      `ON CONFLICT (${key.join(', ')}) DO UPDATE SET ${columns.map((name) => `${name} = ${name} + excluded.${name}`).join(', ')}`,
    matchMemories: (phrases) => ({
      sql: 'SELECT id, -bm25(memory_terms) AS score FROM memory_terms CROSS JOIN memories ON id = memory_terms.rowid WHERE memory_terms MATCH ?',
      parameters: [phrases.map(({ terms, prefix }) => `"${terms.join(' ')}"${prefix ? '*' : ''}`).join(' OR ')],
    }),
    foreignKeyErrorCode: 'SQLITE_CONSTRAINT_FOREIGNKEY',
    isConflict: () => false,
  };
}
