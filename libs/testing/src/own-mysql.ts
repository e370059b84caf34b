import { createConnection } from 'mysql2/promise';
import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { freePort } from './loopback';
import { scratchDir, type Teardown, waitFor } from './scratch';

export type MysqlKind = 'MariaDB' | 'MySQL 8';

/** `npm test` names the MySQL that compose.yaml pins. */
export const MYSQL_KINDS: MysqlKind[] = process.env.TEST_SHIPPED_MYSQL ? ['MariaDB', 'MySQL 8'] : ['MariaDB'];

const ENV = { PATH: `${String(process.env.PATH)}:/usr/sbin` };
// As on a rented server, the user has none of the rights that override a server's settings.
const SET_UP = `CREATE USER IF NOT EXISTS app@'127.0.0.1' IDENTIFIED BY 'hunter2';
GRANT ALL ON \`fleet%\`.* TO app@'127.0.0.1';
`;

/** A database server whose settings a test may change. The password in its URLs is `hunter2`. */
export class OwnMysql {
  private server?: ChildProcess;
  private databases = 0;

  private constructor(
    private readonly teardown: Teardown,
    private readonly kind: MysqlKind,
    private readonly folder: string,
    readonly port: string,
  ) {
    teardown.add(() => this.stop('SIGKILL'));
  }

  private static async prepare(teardown: Teardown, kind: MysqlKind): Promise<OwnMysql> {
    return new OwnMysql(teardown, kind, scratchDir(teardown, process.env.TEST_DATA_ROOT), await freePort());
  }

  static async start(teardown: Teardown, kind: MysqlKind, ...flags: string[]): Promise<OwnMysql> {
    const own = await OwnMysql.prepare(teardown, kind);
    const [program, ...args] =
      kind === 'MariaDB'
        ? (['mariadb-install-db', '--skip-test-db', '--auth-root-authentication-method=normal'] as const)
        : ([own.program, '--initialize-insecure'] as const);
    await promisify(execFile)(program, [...own.commonFlags, ...args], { env: ENV });
    await own.restart(...flags);
    return own;
  }

  /** A second server that begins with the same data, as a replica would. Both run afterwards. */
  async copy(): Promise<OwnMysql> {
    const twin = await OwnMysql.prepare(this.teardown, this.kind);
    await this.stop('SIGTERM');
    cpSync(join(this.folder, 'data'), join(twin.folder, 'data'), { recursive: true });
    await Promise.all([this.restart(), twin.restart()]);
    return twin;
  }

  async restart(...flags: string[]): Promise<void> {
    await this.stop('SIGKILL');
    const [setUp, log] = [join(this.folder, 'set-up.sql'), join(this.folder, 'error.log')];
    writeFileSync(setUp, SET_UP);
    const place = ['--bind-address=127.0.0.1', `--port=${this.port}`, `--socket=${this.folder}/socket`];
    const others = ['--skip-name-resolve', '--loose-mysqlx=0', `--init-file=${setUp}`, `--log-error=${log}`];
    const server = spawn(this.program, [...this.commonFlags, ...place, ...others, ...flags], {
      env: ENV,
      stdio: 'ignore',
    });
    this.server = server;
    await waitFor(this.kind, () => {
      if (server.exitCode !== null) throw new Error(readFileSync(log, 'utf8'));
      return this.asRoot('SELECT 1').catch(() => undefined);
    });
  }

  signal(signal: NodeJS.Signals): void {
    this.server?.kill(signal);
  }

  async asRoot(sql: string): Promise<unknown> {
    const connection = await createConnection({ socketPath: join(this.folder, 'socket'), user: 'root' });
    return (await connection.query(sql).finally(() => connection.end()))[0];
  }

  /** Resolves to its URL. */
  async createDatabase(): Promise<string> {
    const name = `fleet${++this.databases}`;
    await this.asRoot(`CREATE DATABASE ${name}`);
    return `mysql://app:hunter2@127.0.0.1:${this.port}/${name}`;
  }

  private get program(): string {
    return this.kind === 'MariaDB' ? 'mariadbd' : String(process.env.TEST_SHIPPED_MYSQL);
  }

  private get commonFlags(): string[] {
    const small = ['--performance-schema=0', '--innodb-log-file-size=8M', '--skip-log-bin'];
    return [
      '--no-defaults',
      `--datadir=${this.folder}/data`,
      `--tmpdir=${this.folder}`,
      `--user=${userInfo().username}`,
      ...small,
    ];
  }

  async stop(signal: NodeJS.Signals): Promise<void> {
    if (this.server?.kill(signal)) await once(this.server, 'exit');
  }
}
