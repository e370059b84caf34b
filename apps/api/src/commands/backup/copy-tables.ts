import { setImmediate as nextTurn } from 'node:timers/promises';
import type { EntityManager } from 'typeorm';
import { placeholdersFor } from '../../platform/database/dialect';
import { countRows, type RawRow, type Snapshot } from '../../platform/database/snapshot';
import type { Progress } from '../shared/services';

const BATCH_ROWS = 500;
/** Well within the packet that MySQL takes, at three bytes to a character. */
const BATCH_CHARACTERS = 1_000_000;

/** These describe a running server, and a session or an install link must not come back to life. */
const NOT_COPIED = ['migrations', 'locks', 'jobs', 'admin_sessions', 'install_tokens'];

/** Hosts come first, because other rows refer to them. */
export const tablesToCopy = (tables: string[]): string[] => [
  'hosts',
  ...tables.filter((table) => table !== 'hosts' && !NOT_COPIED.includes(table)).sort(),
];

async function* batchesOf(rows: ReturnType<Snapshot['stream']>): AsyncGenerator<RawRow[]> {
  let [batch, characters]: [RawRow[], number] = [[], 0];
  for await (const row of rows) {
    batch.push(row);
    for (const value of Object.values(row)) characters += typeof value === 'string' ? value.length : 0;
    if (batch.length < BATCH_ROWS && characters < BATCH_CHARACTERS) continue;
    yield batch;
    [batch, characters] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

function insert(manager: EntityManager, table: string, rows: RawRow[]): Promise<unknown> {
  const columns = Object.keys(rows[0] ?? {}).map((name) => manager.dataSource.driver.escape(name));
  const values = rows.map(() => `(${placeholdersFor(columns)})`).join();
  return manager.query(
    `INSERT INTO ${table} (${columns.join()}) VALUES ${values}`,
    rows.flatMap((row) => Object.values(row)),
  );
}

/** Replaces the rows of these tables, which must have the same columns on both sides. Resolves to how many there are. */
export async function copyTables(
  from: Snapshot,
  to: EntityManager,
  tables: string[],
  progress: Progress,
): Promise<number> {
  let copied = 0;
  for (const table of tables) {
    const total = await countRows(from, table);
    let done = 0;
    await to.query(`DELETE FROM ${table}`);
    for await (const batch of batchesOf(from.stream(`SELECT * FROM ${table}`))) {
      await insert(to, table, batch);
      progress(table, (done += batch.length), total);
      // SQLite never yields, so Ctrl-C would otherwise wait for the end.
      await nextTurn();
    }
    if (done !== total) throw new Error(`${table} has ${total} rows, but ${done} could be read`);
    copied += done;
  }
  return copied;
}
