// Installs the system packages that `npm test` would. It needs no node_modules, so CI runs it beside `npm ci`.
import { script } from './lib/shell.mjs';
import { findShipped } from './lib/shipped-programs.mjs';
import { chooseTestDatabase } from './lib/test-database.mjs';
import { findChromium, findDeployTools, findHostTools, findIp } from './lib/test-programs.mjs';

await script(async () => {
  await findChromium();
  await findIp();
  await findHostTools();
  await findDeployTools();
  await chooseTestDatabase();
  if (!process.env.TEST_DATABASE_URL) await findShipped('mysql');
  await findShipped('caddy');
  await findShipped('node');
});
