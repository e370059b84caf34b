import { chatGptLogin, createServerEnvironment, FakeService, OwnMysql, Teardown, waitFor } from '@codex-fleet/testing';
import { execFileSync } from 'node:child_process';
import { Fleet } from '../../src/fleet';

const teardown = new Teardown();
afterEach(teardown.run);

const start = async (overrides) =>
  Fleet.startOn(teardown, { ...(await createServerEnvironment(teardown)), DATABASE_URL: undefined, ...overrides });
const refusals = async (...calls) =>
  new Set((await Promise.all(calls)).map(({ status, body }) => `${status} ${body.message}`));
const counted = async (fleet) => (await fleet.admin('GET /admin/overview')).data.tokens.input;

it('answers 503, never "Invalid API key", while the database hangs or restarts, and recovers alone', async () => {
  const database = await OwnMysql.start(teardown, 'MariaDB');
  const fleet = await start({ DATABASE_URL: await database.createDatabase() });
  const host = await fleet.register();
  const report = () => host.call('POST /usage', { input: 1 });
  await report();

  const faults = [
    [() => database.signal('SIGSTOP'), () => database.signal('SIGCONT')],
    [() => database.stop('SIGKILL'), () => database.restart()],
  ];
  for (const [begin, end] of faults) {
    await begin();
    const calls = [
      ...Array.from({ length: 30 }, () => host.call('POST /sync')),
      fleet.admin('POST /admin/hosts/register', { fqdn: 'a.test' }),
      fleet.anonymous('GET /ready'),
    ];
    expect(await refusals(...calls)).toEqual(new Set(['503 The database does not answer']));
    expect((await fleet.anonymous('GET /health')).status).toBe(200);
    expect((await fleet.admin('GET /metrics')).text).toContain('codex_fleet_database_up 0');
    await end();
    await waitFor('the server to recover', async () => (await fleet.anonymous('GET /ready')).status === 200);
    expect((await report()).data.recorded).toBe(1);
  }
  expect(await counted(fleet)).toBe(3);
  expect(fleet.process.stdout).not.toContain(new URL(await database.createDatabase()).password);
  expect(await fleet.process.signal('SIGTERM')).toMatchObject({ code: 0 });
});

it('says so when the disk takes no more, and recovers alone', async () => {
  const fleet = await start({});
  const host = await fleet.register();
  await host.call('POST /usage', { input: 1 });
  const limitFiles = (bytes) =>
    execFileSync('prlimit', ['--pid', String(fleet.process.child.pid), `--fsize=${bytes}:`]);

  limitFiles(1);
  expect(await refusals(host.call('POST /sync'), fleet.admin('POST /admin/agents/store', { content: 'x' }))).toEqual(
    new Set(["503 The database's disk is full or failing"]),
  );
  expect((await host.call('POST /usage', { input: 10 })).data).toMatchObject({ recorded: false, retry: true });
  limitFiles('unlimited');
  expect((await host.call('POST /usage', { input: 10 })).data.recorded).toBe(1);
  expect(await counted(fleet)).toBe(11);
});

it('serves hosts while OpenAI, GitHub and the price feed have yet to answer', async () => {
  const outside = await FakeService.start(teardown, { hang: true });
  const fleet = await start({
    ...{
      CODEX_RELEASES_URL: `${outside.url}/github`,
      PRICING_URL: `${outside.url}/prices`,
      CHATGPT_BASE_URL: outside.url,
    },
    ...{ AUTH_RUNNER: 'embedded', AUTH_RUNNER_URL: `${outside.url}/runner`, LOG_LEVEL: 'warn' },
  });
  await fleet.admin('POST /admin/auth/upload', { auth: chatGptLogin() });
  const host = await fleet.register();
  const launch = async () => [
    (await host.call('POST /sync')).data.login.status,
    (await host.call('POST /usage', { input: 1 })).data.recorded,
  ];
  expect(await launch()).toEqual(['outdated', 1]);
  await waitFor('all four to be asked', () => new Set(outside.requests.map(({ url }) => url)).size === 4);
  expect(await launch()).toEqual(['outdated', 1]);
  // A call that had ended, by its time limit or otherwise, would have been logged.
  expect([fleet.process.stdout, outside.requests.length]).toEqual(['', 4]);
});

it('names the right report where the database spaces its ids apart, as a cluster does', async () => {
  const database = await OwnMysql.start(teardown, 'MariaDB', '--auto-increment-increment=3');
  const fleet = await start({ DATABASE_URL: await database.createDatabase() });
  const host = await fleet.register();
  const answers = await Promise.all(Array.from({ length: 20 }, (_, input) => host.call('POST /usage', { input })));
  const { items } = (await fleet.admin('GET /admin/usage/ingests')).data;
  expect(items.map(({ id, input }) => [id, input]).sort()).toEqual(
    answers.map(({ data }) => [data.ingest_id, data.input]).sort(),
  );
});
