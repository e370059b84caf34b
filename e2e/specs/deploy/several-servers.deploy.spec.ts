import { createServerEnvironment, freePort, insertCutter, scratchDir, Teardown, waitFor } from '@codex-fleet/testing';
import { randomBytes } from 'node:crypto';
import { Fleet } from '../../src/fleet';
import { TestProcess } from '../../src/process';

const teardown = new Teardown();
afterEach(teardown.run);

/** All at the same moment, on one new database. */
async function startServers(count, overrides = {}) {
  const env = {
    ...(await createServerEnvironment(teardown)),
    AUTH_ENCRYPTION_KEY: randomBytes(32).toString('base64'),
    ...overrides,
  };
  return Promise.all(
    Array.from({ length: count }, () => Fleet.startOn(teardown, { ...env, DATA_DIR: scratchDir(teardown) })),
  );
}

async function startRedis(port) {
  const args = ['--bind', '127.0.0.1', '--port', port, '--save', '', '--requirepass', 'hunter2'];
  const redis = new TestProcess(teardown, 'redis-server', args, { cwd: scratchDir(teardown) });
  await redis.printed(/Ready to accept/);
  return redis;
}

it('migrates once when servers start together, and a key that one revokes fails on all', async () => {
  const servers = await startServers(3);
  expect(servers.filter(({ process }) => process.stdout.includes('Migrated the database'))).toHaveLength(1);
  const { id, key } = await servers[0].register();
  const statuses = () => Promise.all(servers.map(async (server) => (await server.withKey(key)('GET /wrapper')).status));
  expect(await statuses()).toEqual([200, 200, 200]);
  await servers[1].admin(`DELETE /admin/hosts/${id}`);
  expect(await statuses()).toEqual([401, 401, 401]);
});

it('shares rate limits through Redis, counts alone while that hangs or is gone, and shares again', async () => {
  const port = await freePort();
  const redis = await startRedis(port);
  const limits = {
    RATE_LIMIT_GLOBAL_PER_MINUTE: '4',
    RATE_LIMIT_GLOBAL_WINDOW: '600',
    RATE_LIMIT_AUTH_FAIL_COUNT: '1',
  };
  const servers = await startServers(2, {
    ...limits,
    TRUSTED_PROXIES: '127.0.0.1',
    REDIS_URL: `redis://:hunter2@127.0.0.1:${port}`,
  });
  let callers = 0;
  const newCaller = () => ({ 'x-real-ip': `10.0.${++callers >> 8}.${callers & 255}` });
  async function allowedInTurns() {
    const [headers, statuses] = [newCaller(), []];
    for (let n = 0; n < 10; n++)
      statuses.push((await servers[n % 2].anonymous('GET /versions', undefined, headers)).status);
    return statuses.filter((status) => status === 200).length;
  }
  expect(await allowedInTurns()).toBe(4);

  const [{ key }, guesser] = [await servers[0].register(), newCaller()];
  for (const guess of ['a', 'b']) await servers[0].withKey(guess)('GET /wrapper', undefined, guesser);
  expect((await servers[1].withKey(key)('GET /wrapper', undefined, guesser)).text).toContain('Too many failed');

  redis.child.kill('SIGSTOP');
  expect(await allowedInTurns()).toBe(8);
  await redis.killAll();
  expect(await allowedInTurns()).toBe(8);
  await startRedis(port);
  await waitFor('shared limits', async () => (await allowedInTurns()) === 4);
  expect(servers[0].process.stdout).toMatch(/Redis does not answer.*Redis answers again/s);
  expect(servers[0].process.stdout).not.toContain('hunter2');
});

it('answers a database outage with 503, never as a bad key, and recovers alone', async () => {
  const env = await createServerEnvironment(teardown);
  let target = env.DATABASE_URL;
  const way = await insertCutter(teardown, () => target);
  const DATABASE_URL = Object.assign(new URL(target), { host: new URL(way.url).host }).href;
  const server = await Fleet.startOn(teardown, { ...env, DATABASE_URL });
  const host = await server.register();
  const report = () => host.call('POST /usage', { input: 1 });
  await report();

  target = 'mysql://127.0.0.1:1';
  way.cut();
  for (const { status, body } of [
    await report(),
    await host.call('POST /sync'),
    await server.admin('POST /admin/hosts/register', { fqdn: 'a.test' }),
  ])
    expect([status, body.message]).toEqual([503, 'The database does not answer']);
  expect((await server.anonymous('GET /health')).status).toBe(200);
  expect((await server.admin('GET /metrics')).text).toContain('codex_fleet_database_up 0');

  target = env.DATABASE_URL;
  expect((await report()).data.recorded).toBe(1);
  expect((await server.admin('GET /admin/overview')).data.tokens.input).toBe(2);
});
