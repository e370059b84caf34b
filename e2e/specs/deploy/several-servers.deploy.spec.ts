import { createServerEnvironment, freePort, scratchDir, Teardown, waitFor } from '@codex-fleet/testing';
import { Redis } from 'ioredis';
import { createConnection } from 'mysql2/promise';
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
  const home = newCaller();
  const fromHome = async (n) => (await servers[n % 2].withKey(key)('GET /wrapper', undefined, home)).status;
  expect(await fromHome(0)).toBe(200);
  for (const guess of ['a', 'b']) await servers[0].withKey(guess)('GET /wrapper', undefined, guesser);
  expect((await servers[1].withKey(key)('GET /wrapper', undefined, guesser)).text).toContain('Too many failed');

  // A key's own allowance is shared too, and neither a block nor a flood at its address takes from it.
  for (let n = 0; n < 5; n++) await servers[n % 2].withKey('guess')('GET /wrapper', undefined, home);
  expect([await fromHome(1), await fromHome(2), await fromHome(3), await fromHome(4)]).toEqual([200, 200, 200, 429]);

  redis.child.kill('SIGSTOP');
  expect(await allowedInTurns()).toBe(8);
  await redis.killAll();
  expect(await allowedInTurns()).toBe(8);
  await startRedis(port);
  await waitFor('shared limits', async () => (await allowedInTurns()) === 4);
  expect(servers[0].process.stdout).toMatch(/Redis does not answer.*Redis answers again/s);
  expect(servers[0].process.stdout).not.toContain('hunter2');
});

it.each([
  ['global', { RATE_LIMIT_GLOBAL_PER_MINUTE: '1', RATE_LIMIT_GLOBAL_WINDOW: '1800' }],
  ['auth-fail', { RATE_LIMIT_AUTH_FAIL_COUNT: '1' }],
])('cuts short a refusal by %s that Redis began while its clock was ahead', async (_bucket, limits) => {
  const port = await freePort();
  await startRedis(port);
  const url = `redis://:hunter2@127.0.0.1:${port}`;
  const [server] = await startServers(1, { ...limits, REDIS_URL: url });
  for (const status of [401, 429]) expect((await server.anonymous('GET /wrapper')).status).toBe(status);

  const redis = new Redis(url);
  teardown.add(() => redis.disconnect());
  const [counter] = await redis.keys('*');
  await redis.expire(counter, 365 * 86_400);
  expect((await server.anonymous('GET /wrapper')).headers['retry-after']).toBe('1800');
  expect(await redis.ttl(counter)).toBeLessThanOrEqual(1800);
});

it('shows a changed setting on every server, and retries a write that MySQL ends for a deadlock', async () => {
  const servers = await startServers(2);
  await servers[0].admin('POST /admin/cdx-silent', { silent: true });
  await waitFor('the setting', async () => (await servers[1].anonymous('GET /versions')).data.cdx_silent);

  const host = await servers[0].register();
  await host.call('POST /usage', { input: 1 });
  const rival = await createConnection({ uri: servers[0].env.DATABASE_URL, allowPublicKeyRetrieval: true });
  teardown.add(() => rival.end());
  // MySQL ends the transaction that has written less.
  await rival.query('BEGIN');
  await rival.query('INSERT INTO usage_receipts (id) VALUES ?', [Array.from({ length: 200 }, (_, n) => [n])]);
  await rival.query('UPDATE usage_host_totals SET events = events');
  const report = host.call('POST /usage', { input: 2 });
  const waiting =
    "SELECT 1 FROM information_schema.processlist WHERE db = DATABASE() AND info LIKE 'INSERT INTO usage_host_totals%'";
  await waitFor('the report to wait', async () => (await rival.query(waiting))[0].length);
  await rival.query('UPDATE usage_fleet_days SET events = events');
  await rival.query('COMMIT');
  expect((await report).data.recorded).toBe(1);
  expect((await servers[1].admin('GET /admin/overview')).data.tokens).toMatchObject({ input: 3, events: 2 });
});
