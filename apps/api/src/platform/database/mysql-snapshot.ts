import mysql, { type RowDataPacket } from 'mysql2';
import type { MysqlTarget } from '../config/mysql-url';
import { endpointOf } from './mysql-endpoint';
import type { RawRow, Snapshot } from './snapshot';

const SET_UP = [
  "SET SESSION sql_mode = '', net_write_timeout = 3600",
  'SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ',
  'START TRANSACTION WITH CONSISTENT SNAPSHOT, READ ONLY',
];

export async function mysqlSnapshot(target: MysqlTarget): Promise<Snapshot> {
  const connection = mysql
    .createConnection({ ...endpointOf(target).options, dateStrings: true, decimalNumbers: true, jsonStrings: true })
    // The query that is under way, or the next one, fails with it.
    .on('error', () => undefined);
  const query = async (sql: string, ...parameters: (string | number)[]): Promise<RawRow[]> =>
    (await connection.promise().query<RowDataPacket[]>(sql, parameters))[0];
  try {
    for (const statement of SET_UP) await query(statement);
    return {
      tables: (await query('SHOW TABLES')).map((row) => String(Object.values(row)[0])),
      query,
      stream: (sql) => connection.query(sql).stream(),
      faults: async () => {
        const [setting] = await query('SELECT @@innodb_flush_log_at_trx_commit AS flush');
        return setting?.flush === 1 ? [] : ['innodb_flush_log_at_trx_commit is not 1, so a crash can lose the login'];
      },
      close: () => connection.destroy(),
    };
  } catch (error) {
    connection.destroy();
    throw error;
  }
}

/** Shows a user only their own connections, which is enough to find servers that use the same URL. */
export async function countOtherConnections(snapshot: Snapshot): Promise<number> {
  const sql = 'SELECT id FROM information_schema.processlist WHERE db = DATABASE() AND id <> CONNECTION_ID()';
  return (await snapshot.query(sql)).length;
}
