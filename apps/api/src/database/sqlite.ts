import type { Database as Connection } from 'better-sqlite3';
import { DataSource } from 'typeorm';
import { ensurePrivateFile } from '../config/data-dir';
import type { Dialect, SchemaOptions } from './dialect';

export async function connectSqlite(path: string, schema: SchemaOptions): Promise<Dialect> {
  // SQLite gives its journal files the permissions of this one.
  ensurePrivateFile(path, '');
  const options = { ...schema, type: 'better-sqlite3', database: path } as const;
  const writer = await new DataSource({
    ...options,
    enableWAL: true,
    // In WAL mode the default can lose the last commits to a power cut.
    prepareDatabase: (connection: Connection) => void connection.pragma('synchronous = FULL'),
  }).initialize();
  // A data source is one connection, so reads on the writer would see its uncommitted rows.
  const reader = await new DataSource({ ...options, readonly: true }).initialize();

  return {
    reader,
    writer,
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
