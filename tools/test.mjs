// `npm test`: sets up what the suites need, then runs Jest. Arguments go to Jest.
import { jest } from './lib/jest.mjs';
import { linkServer } from './lib/linked-server.mjs';
import { memoryFolder } from './lib/memory-folder.mjs';
import { script } from './lib/shell.mjs';
import { findShipped } from './lib/shipped-programs.mjs';
import { startMysql8, startTestDatabase } from './lib/test-database.mjs';
import { findChromium, findDeployTools, findHostTools } from './lib/test-programs.mjs';
import { ensureBuilt, ensureInstalled } from './lib/workspace.mjs';

await script(async () => {
  await ensureInstalled();
  await ensureBuilt();
  const chromium = await findChromium();
  const hostTools = await findHostTools();
  const deployTools = await findDeployTools();
  const shippedCaddy = await findShipped('caddy');
  const folder = memoryFolder();
  const linkedServer = await linkServer(folder);
  const runsDeploy = !process.argv.includes('--selectProjects') || process.argv.includes('deploy');
  const shippedMysql = runsDeploy ? await findShipped('mysql') : undefined;
  const database = await startTestDatabase();
  const mysql8 = runsDeploy
    ? await startMysql8().catch(async (/** @type {unknown} */ error) => {
        await database?.stop();
        throw error;
      })
    : undefined;

  const missing = [
    {
      found: database,
      cure: 'install MariaDB or Docker, or set TEST_DATABASE_URL',
      suites: ['api:mysql', 'e2e:mysql', 'browser:mysql', 'deploy'],
    },
    {
      found: chromium,
      cure: 'install Chromium or Chrome, or set CHROMIUM_BIN',
      suites: ['browser:sqlite', 'browser:mysql'],
    },
    { found: hostTools.every(Boolean), cure: 'install tmux and ShellCheck', suites: ['cdx'] },
    {
      found: deployTools.every(Boolean),
      cure: 'install Redis, Caddy, MariaDB, prlimit and systemd',
      suites: ['deploy'],
    },
    { found: shippedCaddy, cure: 'install micromamba', suites: ['deploy'] },
  ].filter(({ found }) => !found);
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

  for (const { suites, cure } of missing) console.error(`\nDid not run ${suites.join(', ')}: ${cure}.`);
  const incompleteInCi = Boolean(process.env.CI) && missing.length > 0;
  if (incompleteInCi) console.error('\nIn CI every suite must run.');
  if (!passed || incompleteInCi) process.exitCode = 1;
});
