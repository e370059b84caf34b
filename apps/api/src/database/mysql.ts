import mysql, { type PoolOptions } from 'mysql2';
import { DataSource } from 'typeorm';
import type { Dialect, SchemaOptions } from './dialect';
import type { MysqlTarget } from './mysql-url';

const SESSION_SETUP = [
  // mysql2 escapes values with backslashes, which a server-wide NO_BACKSLASH_ESCAPES would turn into SQL injection.
  "SET SESSION sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION,ONLY_FULL_GROUP_BY'",
  // A read that follows a lock must see what the previous holder committed.
  'SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED',
];

const createPool = (options: PoolOptions) =>
  mysql.createPool(options).on('connection', (connection) => {
    for (const statement of SESSION_SETUP) {
      connection.query(statement, (error) => {
        if (error) connection.destroy();
      });
    }
  });

export async function connectMysql(target: MysqlTarget, schema: SchemaOptions): Promise<Dialect> {
  const open = (poolSize: number) =>
    new DataSource({
      ...schema,
      ...target,
      type: 'mysql',
      driver: { createPool },
      poolSize,
      charset: 'utf8mb4',
      // Integers and their sums arrive as numbers, as they do from SQLite.
      bigNumberStrings: false,
      extra: { decimalNumbers: true },
    }).initialize();

  return {
    reader: await open(10),
    // Apart from the readers, so that a commit never queues behind them.
    writer: await open(2),
    addOnConflict: (_key, columns) =>
      `ON DUPLICATE KEY UPDATE ${columns.map((name) => `${name} = ${name} + VALUES(${name})`).join(', ')}`,
    matchMemories: (phrases) => {
      const match = 'MATCH (terms) AGAINST (? IN BOOLEAN MODE)';
      const query = phrases
        .map(({ terms, prefix }) => (terms.length > 1 ? `"${terms.join(' ')}"` : terms.join('') + (prefix ? '*' : '')))
        .join(' ');
      return { sql: `SELECT id, ${match} AS score FROM memories WHERE ${match}`, parameters: [query, query] };
    },
    lockStatement: 'INSERT INTO locks (name) VALUES (?) ON DUPLICATE KEY UPDATE name = name',
    foreignKeyErrorCode: 'ER_NO_REFERENCED_ROW_2',
    isConflict: (code) => code === 'ER_LOCK_DEADLOCK' || code === 'ER_DUP_ENTRY',
  };
}
