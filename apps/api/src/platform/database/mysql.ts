import { sha256 } from '@codex-fleet/util/sha256';
import { SECOND } from '@codex-fleet/util/time';
import mysql, { type PoolOptions, type ResultSetHeader } from 'mysql2';
import { DataSource } from 'typeorm';
import type { MysqlTarget } from '../config/mysql-url';
import type { Dialect, SchemaOptions } from './dialect';
import { endpointOf } from './mysql-endpoint';
import { MysqlWatch } from './mysql-watch';
import { PooledConnections } from './pooled-connections';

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

const MIGRATION_WAIT_SECONDS = 3600;
/** Spares a server that stays read-only a new connection for every write. */
const BETWEEN_RECONNECTS = SECOND;

/** A named lock, because a change of the schema ends any transaction. It goes with its connection if the server dies. */
async function whileLocked<Result>(source: DataSource, database: string, work: () => Promise<Result>): Promise<Result> {
  // Such names are shared by all databases, and are at most 64 characters long.
  const name = `codex-fleet ${sha256(database).slice(0, 32)}`;
  const runner = source.createQueryRunner();
  try {
    const [lock] = await runner.manager.query<{ taken: number }[]>('SELECT GET_LOCK(?, ?) AS taken', [
      name,
      MIGRATION_WAIT_SECONDS,
    ]);
    if (lock?.taken !== 1) throw new Error('another server has been migrating it for an hour');
    return await work().finally(() => runner.query('DO RELEASE_LOCK(?)', [name]));
  } finally {
    await runner.release();
  }
}

/** A cluster spaces ids apart, and Galera changes by how much as nodes come and go. */
async function countsByOne(source: DataSource): Promise<boolean> {
  const variables = await source.query<{ Value: string }[]>(
    "SHOW VARIABLES WHERE Variable_name IN ('auto_increment_increment', 'wsrep_on')",
  );
  return variables.every(({ Value }) => Value === '1' || Value === 'OFF');
}

export async function connectMysql(target: MysqlTarget, schema: SchemaOptions): Promise<Dialect> {
  const endpoint = endpointOf(target);
  const watch = new MysqlWatch(endpoint);
  const readers = new PooledConnections();
  // A new writer may have reached a new primary. Whatever stayed on the old one would never see its writes.
  const writers = new PooledConnections(() => {
    readers.retire();
    watch.dropProbe();
  });
  let reconnectedAt = -Infinity;
  const open = (poolSize: number, connections: PooledConnections) =>
    new DataSource({
      ...schema,
      type: 'mysql',
      database: target.database,
      driver: { createPool: (options: PoolOptions) => connections.follow(createPool(options)) },
      poolSize,
      // It would record a stack for every query.
      trace: false,
      // Integers and their sums arrive as numbers, as they do from SQLite.
      bigNumberStrings: false,
      extra: { ...endpoint.options, decimalNumbers: true, stream: watch.openSocket },
    })
      .initialize()
      .catch((error: unknown) => {
        watch.close();
        throw error;
      });

  // Apart from the readers, so that a commit never queues behind them.
  const writer = await open(2, writers);
  const reader = await open(10, readers);

  return {
    reader,
    writer,
    // Writes gather during the commit before theirs.
    turnsPerCommit: 1,
    whileAlone: (work) => whileLocked(reader, target.database, work),
    close: async () => {
      await Promise.all([reader.destroy(), writer.destroy()]).finally(() => watch.close());
    },
    reconnect: () => {
      if (performance.now() - reconnectedAt < BETWEEN_RECONNECTS) return false;
      reconnectedAt = performance.now();
      writers.retire();
      return true;
    },
    skipIds: async (table, highest) => {
      await writer.query(`ALTER TABLE ${table} AUTO_INCREMENT = ${highest + 1}`);
    },
    hasConsecutiveIds: await countsByOne(writer),
    firstIdOf: (result) => (result as ResultSetHeader).insertId,
    addOnConflict: (_key, columns) =>
      `ON DUPLICATE KEY UPDATE ${columns.map((name) => `${name} = ${name} + VALUES(${name})`).join(', ')}`,
    matchMemories: (phrases, amongFew) => {
      const match = 'MATCH (terms) AGAINST (? IN BOOLEAN MODE)';
      const query = phrases
        .map(({ terms, prefix }) => (terms.length > 1 ? `"${terms.join(' ')}"` : terms.join('') + (prefix ? '*' : '')))
        .join(' ');
      // A bare MATCH makes MySQL read every row that matches, whoever's it is.
      const where = amongFew ? `${match} + 0 > 0` : match;
      return { sql: `SELECT id, ${match} AS score FROM memories WHERE ${where}`, parameters: [query, query] };
    },
    lockStatement: 'INSERT INTO locks (name) VALUES (?) ON DUPLICATE KEY UPDATE name = name',
    foreignKeyErrorCode: 'ER_NO_REFERENCED_ROW_2',
    isConflict: (code) => code === 'ER_LOCK_DEADLOCK' || code === 'ER_DUP_ENTRY',
  };
}
