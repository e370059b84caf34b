import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { memoryFolder } from './memory-folder.mjs';
import { run } from './shell.mjs';

/** @typedef {{ url: string, stop: () => Promise<void>, crashLog?: () => string | undefined }} TestDatabase */

/** @param {string} mariadbd */
export const startMariaDb = (mariadbd) =>
  startProcess(mariadbd, (common) => run('mariadb-install-db', [...common, '--skip-test-db', '--skip-name-resolve']));

/** @param {string} mysqld */
export const startMysql = (mysqld) =>
  startProcess(mysqld, (common) => run(mysqld, [...common, '--initialize-insecure']));

/**
 * @param {string} program
 * @param {(common: string[]) => Promise<unknown>} initialize
 * @returns {Promise<TestDatabase>}
 */
async function startProcess(program, initialize) {
  const folder = memoryFolder();
  const password = randomBytes(16).toString('hex');
  const port = await freePort();
  const common = ['--no-defaults', `--datadir=${folder}/data`, `--tmpdir=${folder}`, `--user=${userInfo().username}`];

  mkdirSync(join(folder, 'data'));
  await initialize(common);
  writeFileSync(
    join(folder, 'init.sql'),
    `CREATE USER test@'127.0.0.1' IDENTIFIED BY '${password}';\nGRANT ALL ON *.* TO test@'127.0.0.1' WITH GRANT OPTION;\n`,
  );
  const options = {
    'bind-address': '127.0.0.1',
    port,
    socket: join(folder, 'socket'),
    'init-file': join(folder, 'init.sql'),
    'log-error': join(folder, 'error.log'),
    'skip-name-resolve': 1,
    'loose-mysqlx': 0,
    // Its data never outlives it, so nothing waits for the disk. `loose` lets a version ignore what it does not know.
    'innodb-doublewrite': 0,
    'loose-innodb-flush-method': 'nosync',
    'loose-debug-no-sync': 1,
    // Each test makes every table anew.
    'innodb-file-per-table': 0,
    'innodb-stats-persistent': 0,
  };
  const flags = Object.entries(options).map(([name, value]) => `--${name}=${value}`);
  const server = spawn(program, [...common, ...flags], { stdio: 'ignore' });
  const exited = once(server, 'exit');

  return {
    url: `mysql://test:${password}@127.0.0.1:${port}/`,
    crashLog: () => (server.exitCode === null ? undefined : readFileSync(options['log-error'], 'utf8')),
    async stop() {
      server.kill('SIGKILL');
      await exited;
    },
  };
}

export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = /** @type {import('node:net').AddressInfo} */ (probe.address());
  await once(probe.close(), 'close');
  return port;
}
