import { Teardown } from '@codex-fleet/testing';
import { daysAhead, startApi, WIRE_TIME } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

const DEFAULTS = {
  RATE_LIMIT_GLOBAL_PER_MINUTE: undefined,
  RATE_LIMIT_AUTH_FAIL_COUNT: undefined,
  TRUSTED_PROXIES: '127.0.0.1',
};
const from = (ip) => ({ 'x-forwarded-for': ip });

/** Moves the steady clock, and leaves the time of day alone. */
function minutesPass(minutes) {
  const offset = performance.now() + minutes * 60_000 - process.uptime() * 1000;
  const now = jest.spyOn(performance, 'now').mockImplementation(() => process.uptime() * 1000 + offset);
  teardown.add(() => now.mockRestore());
}

async function statusesOf(times, call) {
  const statuses = [];
  for (let n = 0; n < times; n++) statuses.push((await call(n)).status);
  return statuses;
}

const refusal = (message, bucket, limit) => ({
  status: 429,
  body: { status: 'error', message, data: { bucket, limit, reset_at: expect.stringMatching(WIRE_TIME) } },
});

it('allows a key 120 requests a minute over all routes, and exempts admins and health checks', async () => {
  const api = await startApi(teardown, DEFAULTS);
  const host = await api.register();
  expect(await statusesOf(120, (n) => host.call(n % 2 ? 'GET /versions' : 'GET /wrapper'))).toEqual(
    Array(120).fill(200),
  );

  minutesPass(0.25);
  const refused = await host.call('GET /wrapper');
  expect(refused).toMatchObject(refusal('Rate limit exceeded', 'global', 120));
  expect(Number(refused.headers['retry-after'])).toBeLessThanOrEqual(45);
  await host.call('GET /wrapper');
  const others = [
    await api.anonymous('GET /health'),
    await api.admin('GET /admin/hosts'),
    await api.anonymous('GET /versions', undefined, from('192.0.2.1')),
  ];
  expect(others.map(({ status }) => status)).toEqual([200, 200, 200]);
  expect((await api.get('/admin/logs')).logs.filter(({ action }) => action === 'security.rate_limit')).toHaveLength(1);

  minutesPass(0.75);
  expect((await host.call('GET /wrapper')).status).toBe(200);
});

it('blocks an address for 30 minutes from its 21st bad key', async () => {
  const api = await startApi(teardown, DEFAULTS);
  const host = await api.register();
  expect(await statusesOf(20, (n) => api.withKey(n % 2 ? 'wrong' : '')('GET /wrapper'))).toEqual(Array(20).fill(401));
  expect((await host.call('POST /auth', { digest: '0'.repeat(64), last_refresh: '2000-01-01T00:00:00Z' })).status).toBe(
    200,
  );

  const refused = await api.withKey('wrong')('GET /wrapper');
  expect(refused).toMatchObject({
    ...refusal('Too many failed authentication attempts', 'auth-fail', 20),
    headers: { 'retry-after': '1800' },
  });
  minutesPass(29);
  expect((await api.withKey('wrong')('GET /wrapper')).status).toBe(429);
  minutesPass(1);
  expect((await api.withKey('wrong')('GET /wrapper')).status).toBe(401);
});

it('forgets failures after their window', async () => {
  const api = await startApi(teardown, { RATE_LIMIT_AUTH_FAIL_COUNT: '2' });
  await statusesOf(2, () => api.anonymous('GET /wrapper'));
  minutesPass(10);
  expect(await statusesOf(3, () => api.anonymous('GET /wrapper'))).toEqual([401, 401, 429]);
});

it.each([
  ['global', { RATE_LIMIT_GLOBAL_PER_MINUTE: '1', RATE_LIMIT_GLOBAL_WINDOW: '1800' }],
  ['auth-fail', { RATE_LIMIT_AUTH_FAIL_COUNT: '1' }],
])('keeps a refusal by %s for its own time, wherever the clock is set', async (_bucket, env) => {
  const api = await startApi(teardown, env);
  const call = () => api.anonymous('GET /wrapper');
  daysAhead(teardown, 365);
  expect(await statusesOf(2, call)).toEqual([401, 429]);
  daysAhead(teardown, 1);
  expect((await call()).status).toBe(429);

  daysAhead(teardown, -366);
  expect(Number((await call()).headers['retry-after'])).toBeLessThanOrEqual(1800);
  minutesPass(30);
  expect((await call()).status).toBe(401);
});

it('counts an IPv6 network as one address, and believes no header from a stranger', async () => {
  const proxied = await startApi(teardown, { RATE_LIMIT_GLOBAL_PER_MINUTE: '1', TRUSTED_PROXIES: '127.0.0.1' });
  const ips = ['2001:db8::1', '2001:db8::2', '2001:db8:0:1::1'];
  expect(await statusesOf(3, (n) => proxied.anonymous('GET /versions', undefined, from(ips[n])))).toEqual([
    200, 429, 200,
  ]);
  const direct = await startApi(teardown, { RATE_LIMIT_GLOBAL_PER_MINUTE: '1' });
  expect(await statusesOf(2, (n) => direct.anonymous('GET /versions', undefined, from(`192.0.2.${n}`)))).toEqual([
    200, 429,
  ]);
});

it.each([
  { RATE_LIMIT_GLOBAL_PER_MINUTE: '0', RATE_LIMIT_AUTH_FAIL_COUNT: '-1' },
  {
    RATE_LIMIT_GLOBAL_PER_MINUTE: '1',
    RATE_LIMIT_GLOBAL_WINDOW: '0',
    RATE_LIMIT_AUTH_FAIL_COUNT: '1',
    RATE_LIMIT_AUTH_FAIL_WINDOW: '0',
  },
])('is off with %j', async (env) => {
  const api = await startApi(teardown, env);
  expect(await statusesOf(125, () => api.anonymous('GET /wrapper'))).toEqual(Array(125).fill(401));
});
