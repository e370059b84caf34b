// `npm test`: sets up what the suites need, then runs Jest. Arguments go to Jest.
import { jest } from './lib/jest.mjs';
import { linkServer } from './lib/linked-server.mjs';
import { memoryFolder } from './lib/memory-folder.mjs';
import { script } from './lib/shell.mjs';
import { findShipped } from './lib/shipped-programs.mjs';
import { startMysql8, startTestDatabase } from './lib/test-database.mjs';
import { findChromium, findDeployTools, findHostTools, findIp } from './lib/test-programs.mjs';
import { ensureBuilt, ensureInstalled } from './lib/workspace.mjs';

/** The suites that need each thing. A run that selects none of them does without it. */
const NEEDED_BY = {
  database: ['api:mysql', 'e2e:mysql', 'browser:mysql', 'deploy'],
  chromium: ['browser:sqlite', 'browser:mysql'],
  hostTools: ['cdx'],
  deploy: ['deploy'],
};

/** @param {string[]} suites */
const runsAnyOf = (suites) =>
  !process.argv.includes('--selectProjects') || suites.some((suite) => process.argv.includes(suite));

await script(async () => {
  await ensureInstalled();
  await ensureBuilt();
  const runsDeploy = runsAnyOf(NEEDED_BY.deploy);
  const chromium = runsAnyOf(NEEDED_BY.chromium) ? await findChromium() : undefined;
  if (chromium) await findIp();
  const hostTools = runsAnyOf(NEEDED_BY.hostTools) ? await findHostTools() : [];
  const deployTools = runsDeploy ? await findDeployTools() : [];
  const shippedCaddy = runsDeploy ? await findShipped('caddy') : undefined;
  const shippedMysql = runsDeploy ? await findShipped('mysql') : undefined;
  const folder = memoryFolder();
  const linkedServer = await linkServer(folder);
  const database = runsAnyOf(NEEDED_BY.database) ? await startTestDatabase() : undefined;
  const mysql8 = runsDeploy
    ? await startMysql8().catch(async (/** @type {unknown} */ error) => {
        await database?.stop();
        throw error;
      })
    : undefined;

  const missing = [
    { found: database, remedy: 'install MariaDB or Docker, or set TEST_DATABASE_URL', suites: NEEDED_BY.database },
    { found: chromium, remedy: 'install Chromium or Chrome, or set CHROMIUM_BIN', suites: NEEDED_BY.chromium },
    { found: hostTools.every(Boolean), remedy: 'install tmux and ShellCheck', suites: NEEDED_BY.hostTools },
    {
      found: deployTools.every(Boolean),
      remedy: 'install Redis, Caddy, MariaDB, prlimit and systemd',
      suites: NEEDED_BY.deploy,
    },
    { found: shippedCaddy, remedy: 'install micromamba', suites: NEEDED_BY.deploy },
  ].filter(({ found, suites }) => !found && runsAnyOf(suites));
  const skipped = missing.flatMap(({ suites }) => suites);

  const args = [...process.argv.slice(2), ...(skipped.length > 0 ? ['--ignoreProjects', ...skipped] : [])];
  const env = {
    TEST_DATABASE_URL: database?.url,
    DEPLOY_DATABASE_URL: (mysql8 ?? database)?.url,
    TEST_DATA_ROOT: folder,
    TEST_LINKED_SERVER: linkedServer,
    CHROMIUM_BIN: chromium,
    TEST_SHIPPED_CADDY: shippedCaddy,
    TEST_SHIPPED_MYSQL: shippedMysql,
  };
  const passed = await jest(args, env).finally(() => Promise.all([database?.stop(), mysql8?.stop()]));

  for (const { suites, remedy } of missing) console.error(`\nDid not run ${suites.join(', ')}: ${remedy}.`);
  const incompleteInCi = Boolean(process.env.CI) && missing.length > 0;
  if (incompleteInCi) console.error('\nIn CI every suite must run.');
  if (!passed || incompleteInCi) process.exitCode = 1;
});
