import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { memoryFolder } from './memory-folder.mjs';
import { step } from './progress.mjs';
import { run, SetupError, succeeds } from './shell.mjs';
import { findMariaDb } from './test-programs.mjs';

/** @typedef {{ url: string, stop: () => Promise<void>, crashLog?: () => string | undefined }} TestDatabase */

/**
 * A MySQL-compatible server for the tests, or undefined where none can be had.
 * @returns {Promise<TestDatabase | undefined>}
 */
export async function startTestDatabase() {
  const start = await chooseTestDatabase();
  return start?.();
}

/** Installs what the best choice needs, and returns the way to start it. */
export async function chooseTestDatabase() {
  const url = process.env.TEST_DATABASE_URL;
  if (url) return () => ready('TEST_DATABASE_URL', 10, () => Promise.resolve({ url, stop: () => Promise.resolve() }));
  if (succeeds('docker', ['info'])) return () => ready('a MySQL 8 container', 120, startContainer);
  const mariadbd = await findMariaDb();
  return mariadbd ? () => ready('a throwaway MariaDB', 60, () => startMariaDb(mariadbd)) : undefined;
}

/**
 * @param {string} name
 * @param {number} patienceSeconds
 * @param {() => Promise<TestDatabase>} start
 */
function ready(name, patienceSeconds, start) {
  const work = async () => {
    const database = await start();
    const { createConnection } = await import('mysql2/promise');
    const deadline = Date.now() + patienceSeconds * 1000;
    for (;;) {
      try {
        await (await createConnection({ uri: database.url, allowPublicKeyRetrieval: true })).end();
        return database;
      } catch (error) {
        const crashLog = database.crashLog?.();
        if (crashLog !== undefined || Date.now() > deadline) {
          await database.stop();
          throw new SetupError(`Could not connect to ${name}: ${crashLog ?? String(error)}`);
        }
        await sleep(200);
      }
    }
  };
  return step(`Waiting for ${name}`, work, () => `Using ${name}`);
}

/** @returns {Promise<TestDatabase>} */
async function startContainer() {
  const name = `codex-fleet-test-${randomBytes(4).toString('hex')}`;
  const password = randomBytes(16).toString('hex');
  const port = await freePort();
  const options = ['--detach', '--rm', '--name', name, '--publish', `127.0.0.1:${port}:3306`];
  await run('docker', ['run', ...options, '--env', 'MYSQL_ROOT_PASSWORD', 'mysql:8'], {
    MYSQL_ROOT_PASSWORD: password,
  });
  return {
    url: `mysql://root:${password}@127.0.0.1:${port}/`,
    stop: async () => void (await run('docker', ['rm', '--force', '--volumes', name])),
  };
}

/**
 * @param {string} mariadbd
 * @returns {Promise<TestDatabase>}
 */
async function startMariaDb(mariadbd) {
  const folder = memoryFolder();
  const password = randomBytes(16).toString('hex');
  const port = await freePort();
  const common = ['--no-defaults', `--datadir=${folder}/data`, `--user=${userInfo().username}`];

  mkdirSync(join(folder, 'data'));
  await run('mariadb-install-db', [...common, '--skip-test-db', '--skip-name-resolve']);
  writeFileSync(
    join(folder, 'init.sql'),
    `GRANT ALL ON *.* TO test@'127.0.0.1' IDENTIFIED BY '${password}' WITH GRANT OPTION;\n`,
  );
  const options = {
    'bind-address': '127.0.0.1',
    port,
    socket: join(folder, 'socket'),
    'init-file': join(folder, 'init.sql'),
    'log-error': join(folder, 'error.log'),
    'skip-name-resolve': 1,
    // Its data never outlives it, so nothing waits for the disk. `loose` lets a version ignore what it does not know.
    'innodb-doublewrite': 0,
    'loose-innodb-flush-method': 'nosync',
    'loose-debug-no-sync': 1,
    // Each test makes every table anew.
    'innodb-file-per-table': 0,
    'innodb-stats-persistent': 0,
  };
  const flags = Object.entries(options).map(([name, value]) => `--${name}=${value}`);
  const server = spawn(mariadbd, [...common, ...flags], { stdio: 'ignore' });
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

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = /** @type {import('node:net').AddressInfo} */ (probe.address());
  await once(probe.close(), 'close');
  return port;
}
