import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort, startMariaDb, startMysql } from './database-process.mjs';
import { step } from './progress.mjs';
import { findShipped } from './shipped-programs.mjs';
import { run, SetupError, succeeds } from './shell.mjs';
import { findMariaDb } from './test-programs.mjs';

/** @typedef {import('./database-process.mjs').TestDatabase} TestDatabase */

/**
 * A MySQL-compatible server for the tests, or undefined where none can be had.
 * @returns {Promise<TestDatabase | undefined>}
 */
export async function startTestDatabase() {
  const start = await chooseTestDatabase();
  return start?.();
}

/** For the `deploy` suite, so that a run whose other suites use MariaDB meets both. */
export async function startMysql8() {
  const mysqld = process.env.TEST_DATABASE_URL ? undefined : await findShipped('mysql');
  return mysqld ? ready('a throwaway MySQL 8', 60, () => startMysql(mysqld)) : undefined;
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
 * @param {number} timeoutSeconds
 * @param {() => Promise<TestDatabase>} start
 */
function ready(name, timeoutSeconds, start) {
  const work = async () => {
    const database = await start();
    const { createConnection } = await import('mysql2/promise');
    const deadline = Date.now() + timeoutSeconds * 1000;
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
