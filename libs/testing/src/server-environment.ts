import { createConnection } from 'mysql2/promise';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { FakeOpenAi } from './fake-openai/fake-openai';
import { randomId } from './logins';
import { scratchDir, type Teardown } from './scratch';

/** Jest sets it for each suite. `mysql8` is MySQL 8 itself where `npm test` can start one, and else as `mysql`. */
declare const TEST_DATABASE: 'sqlite' | 'mysql' | 'mysql8';

export type ServerEnvironment = Record<string, string | undefined> & { DATA_DIR: string; ADMIN_TOKEN: string };

export async function createMysqlDatabase(
  teardown: Teardown,
  serverUrl = TEST_DATABASE === 'mysql8' ? process.env.DEPLOY_DATABASE_URL : process.env.TEST_DATABASE_URL,
): Promise<string> {
  if (!serverUrl) throw new Error('TEST_DATABASE_URL is not set. `npm test` starts a database and sets it.');
  const execute = async (sql: string) => {
    const connection = await createConnection({ uri: serverUrl, allowPublicKeyRetrieval: true });
    await connection.query(sql).finally(() => connection.end());
  };
  const name = randomId('codex_fleet_test_');
  // The worst default that a user's database is likely to have.
  await execute(`CREATE DATABASE ${name} CHARACTER SET latin1`);
  teardown.add(() => execute(`DROP DATABASE IF EXISTS ${name}`));
  return new URL(`/${name}`, serverUrl).href;
}

/** The variables for a server with a database and a data folder of its own. */
export async function createServerEnvironment(teardown: Teardown): Promise<ServerEnvironment> {
  return {
    PORT: '0',
    // A port that nothing listens on, until a test brings its own fake.
    CODEX_RELEASES_URL: 'http://127.0.0.1:1/',
    CHATGPT_BASE_URL: 'http://127.0.0.1:1/',
    CODEX_AUTHAPI_BASE_URL: 'http://127.0.0.1:1/',
    NODE_DOWNLOAD_URL: 'http://127.0.0.1:1/',
    AUTH_RUNNER: 'off',
    RATE_LIMIT_GLOBAL_PER_MINUTE: '0',
    RATE_LIMIT_AUTH_FAIL_COUNT: '0',
    // In memory if `npm test` found room. A host's home is not: it holds programs, and Codex's sandbox has its own /dev.
    DATA_DIR: join(scratchDir(teardown, process.env.TEST_DATA_ROOT), 'data'),
    DATABASE_URL: TEST_DATABASE === 'sqlite' ? undefined : await createMysqlDatabase(teardown),
    ADMIN_TOKEN: randomId('admin-'),
  };
}

/** The variables that turn the runner on, and point its Codex and the quota at the fake. */
export function runnerEnvironment(teardown: Teardown, openAi: FakeOpenAi): Record<string, string> {
  const config = join(scratchDir(teardown), 'config.toml');
  writeFileSync(config, openAi.configToml);
  return {
    ...openAi.env,
    AUTH_RUNNER: 'embedded',
    RUNNER_CODEX_CONFIG: config,
    CHATGPT_BASE_URL: `${openAi.url}/backend-api`,
  };
}
