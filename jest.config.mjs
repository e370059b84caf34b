import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';

const swcrc = JSON.parse(readFileSync(new URL('.swcrc', import.meta.url), 'utf8'));

const common = {
  roots: ['apps', 'libs', 'e2e'],
  // Nest ships only as ES modules, which Jest cannot load on Node 20, so swc converts it too.
  transform: {
    '\\.ts$': ['@swc/jest', { ...swcrc, swcrc: false }],
    '\\.m?js$': ['@swc/jest', { swcrc: false, jsc: { target: 'es2023' } }],
  },
  transformIgnorePatterns: [
    '/node_modules/(?!@nestjs/|@noble/|@peculiar/|asn1js/|pvtsutils/|pvutils/|env-paths/|is-safe-filename/)',
  ],
};

const on = (database, name, testMatch) => ({
  ...common,
  displayName: `${name}:${database}`,
  testMatch,
  globals: { TEST_DATABASE: database },
});
const onEachDatabase = (name, testMatch) => ['sqlite', 'mysql'].map((database) => on(database, name, testMatch));

export default {
  testTimeout: 60_000,
  // Jest would leave a core free, but these suites mostly wait for other processes. The cap spares MySQL's connections.
  maxWorkers: Math.min(availableParallelism() + 1, 4),
  // A worker that has grown to a gigabyte can need more than the default half second to exit, with nothing left open.
  workerGracefulExitTimeout: 5000,
  testSequencer: './tools/lib/test-sequencer.mjs',
  projects: [
    {
      ...common,
      displayName: 'unit',
      testMatch: ['**/*.spec.ts', '!**/*.{api,e2e,cdx,browser,gateway,deploy}.spec.ts'],
    },
    on('sqlite', 'api', ['**/*.api.spec.ts']),
    on('mysql', 'api', [
      '**/*.api.spec.ts',
      // These spend their time in Codex. On MySQL, e2e runs the same runner.
      '!**/{embedded-runner,remote-runner,config-vetting,account,login-alerts}.api.spec.ts',
      // And these are about HTTP, and not about what is stored.
      '!**/{http,slow-clients,openapi}.api.spec.ts',
    ]),
    ...onEachDatabase('e2e', ['**/*.e2e.spec.ts']),
    // What cdx does on a host does not depend on the server's database.
    { ...common, displayName: 'cdx', testMatch: ['**/*.cdx.spec.ts'], globals: { TEST_DATABASE: 'sqlite' } },
    { ...common, displayName: 'gateway', testMatch: ['**/*.gateway.spec.ts'], globals: { TEST_DATABASE: 'sqlite' } },
    { ...common, displayName: 'deploy', testMatch: ['**/*.deploy.spec.ts'], globals: { TEST_DATABASE: 'mysql8' } },
    on('sqlite', 'browser', ['**/*.browser.spec.ts']),
    // Nor does the console, whose routes the API suites try on both.
    on('mysql', 'browser', ['**/main-job.browser.spec.ts']),
  ],
};
