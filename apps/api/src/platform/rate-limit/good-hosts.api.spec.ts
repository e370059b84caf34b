import { Teardown } from '@codex-fleet/testing';
import { EMPTY_RETRIEVE, startApi } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

const [OFFICE, ELSEWHERE] = ['192.0.2.1', '198.51.100.1'];
const from = (ip) => ({ 'x-forwarded-for': ip });

let api;
async function start(perMinute, failures, more = {}) {
  api = await startApi(teardown, {
    RATE_LIMIT_GLOBAL_PER_MINUTE: String(perMinute),
    RATE_LIMIT_GLOBAL_WINDOW: '3600',
    RATE_LIMIT_AUTH_FAIL_COUNT: String(failures),
    TRUSTED_PROXIES: '127.0.0.1',
    ...more,
  });
}

const ask = (key, ip, route = 'GET /wrapper', body?) => api.withKey(key)(route, body, from(ip));

async function statusesOf(times, ...call) {
  const statuses = [];
  for (let n = 0; n < times; n++) statuses.push((await ask(...call)).status);
  return statuses;
}

async function hostAt(ip, { roams = false } = {}) {
  const host = await api.register();
  if (roams) await api.post(`/admin/hosts/${host.id}/roaming`, { allow: true });
  expect((await ask(host.key, ip)).status).toBe(200);
  return host;
}

async function block(ip) {
  expect(await statusesOf(3, 'guess', ip)).toEqual([401, 401, 429]);
}

describe('an allowance', () => {
  it("serves every job behind one address from its install on, though that address's own is used up", async () => {
    await start(6, 2);
    await statusesOf(7, 'guess', OFFICE);
    const job = async () => {
      const { key, installer } = await api.register();
      const answers = [
        await ask('', OFFICE, `GET /install/${installer.token}`),
        await ask(key, OFFICE, 'GET /wrapper/download'),
        await ask(key, OFFICE, 'GET /versions'),
        await ask(key, OFFICE, 'POST /sync'),
        await api.anonymous('GET /mcp', undefined, { ...from(OFFICE), authorization: `Bearer ${key}` }),
        await ask(key, OFFICE, 'POST /mcp', { jsonrpc: '2.0', id: 1, method: 'tools/list' }),
        await ask(key, OFFICE, 'POST /usage', { input: 1 }),
        await ask(key, OFFICE, 'POST /sync'),
      ];
      return answers.map(({ status }) => status);
    };
    expect(await Promise.all(Array.from({ length: 20 }, job))).toEqual(
      Array(20).fill([200, 200, 200, 200, 405, 200, 200, 429]),
    );
  });

  it('that one host uses up leaves its neighbours and its address theirs, and the log names that host', async () => {
    await start(3, 0);
    const [greedy, neighbour] = [await hostAt(OFFICE), await hostAt(OFFICE)];
    expect(await statusesOf(4, greedy.key, OFFICE)).toEqual([200, 200, 429, 429]);
    expect(await statusesOf(2, neighbour.key, OFFICE)).toEqual([200, 200]);
    expect(await statusesOf(4, '', OFFICE, 'GET /versions')).toEqual([200, 200, 200, 429]);
    expect((await api.actionsOf(greedy)).filter((action) => action === 'security.rate_limit')).toHaveLength(1);
  });

  it('of the address counts every call with no right to another', async () => {
    await start(7, 0);
    const [stranger, { installer }] = [await hostAt(ELSEWHERE), await api.register()];
    await ask('', OFFICE, `GET /install/${installer.token}`);
    const calls = [
      ['', 'GET /wrapper', 401],
      ['guess', 'GET /wrapper', 401],
      ['guess', 'GET /versions', 200],
      [stranger.key, 'GET /wrapper', 403],
      ['', 'HEAD /install/unknown', 405],
      ['', 'GET /install/unknown', 404],
      ['', `GET /install/${installer.token}`, 410],
    ];
    for (const [key, route, status] of calls) expect((await ask(key, OFFICE, route)).status).toBe(status);
    for (const [key, route] of calls) expect((await ask(key, OFFICE, route)).status).toBe(429);
  });

  it.each([
    ['is bound', false, [403, 403, 403, 429]],
    ['roams', true, [200, 200, 200, 429]],
  ])('is not used up by the thief of a key that %s', async (_how, roams, thiefGets) => {
    await start(3, 0);
    const { key } = await hostAt(OFFICE, { roams });
    expect(await statusesOf(4, key, ELSEWHERE)).toEqual(thiefGets);
    await statusesOf(4, key, ELSEWHERE, 'GET /versions');
    expect(await statusesOf(3, key, OFFICE)).toEqual([200, 200, 429]);
  });

  it("is not used up by a thief in the host's own IPv6 network", async () => {
    await start(3, 0);
    const { key } = await hostAt('2001:db8::1');
    expect(await statusesOf(4, key, '2001:db8::2')).toEqual([403, 403, 403, 429]);
    expect(await statusesOf(3, key, '2001:db8::1')).toEqual([200, 200, 429]);
  });
});

describe('a revoked key', () => {
  const REVOKED = { status: 401, body: { details: { code: 'key_revoked' } } };

  it.each([
    ['removed by an admin', (host) => api.admin(`DELETE /admin/hosts/${host.id}`)],
    ['removed by itself', (host) => ask(host.key, OFFICE, 'DELETE /auth')],
    ['registered again', (host) => api.register({ fqdn: host.fqdn })],
    ['pruned by this very call', () => api.runForDays(1)],
  ])('of a host that was %s counts for nothing, and is told so even at a blocked address', async (_how, revoke) => {
    await start(4, 2);
    const host = await hostAt(OFFICE);
    await revoke(host);
    for (let n = 0; n < 6; n++) expect(await ask(host.key, OFFICE)).toMatchObject(REVOKED);
    await block(OFFICE);
    await statusesOf(2, 'guess', OFFICE);
    expect(await ask(host.key, OFFICE)).toMatchObject(REVOKED);
  });
});

describe('a blocked address', () => {
  it('is served with a key that is bound to it, is not bound yet, or roams within its IPv6 network', async () => {
    await start(0, 2);
    const [bound, roaming] = [await hostAt('2001:db8::1'), await hostAt('2001:db8::2', { roams: true })];
    await block('2001:db8::3');
    const answers = [
      await ask(bound.key, '2001:db8::1'),
      await ask((await api.register()).key, '2001:db8::4'),
      await ask(roaming.key, '2001:db8::5'),
    ];
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 200]);
  });

  it('cannot tell the key of another address from a guess, and changes nothing with it', async () => {
    await start(0, 2, { AUTH_RUNNER_IP_BYPASS: '1', AUTH_RUNNER_BYPASS_SUBNETS: `${ELSEWHERE}/32` });
    const hosts = [await hostAt(OFFICE), await hostAt(OFFICE, { roams: true })];
    await block(ELSEWHERE);
    const logged = await api.rows('SELECT id FROM audit_log');
    for (const key of ['guess', ...hosts.map((host) => host.key)]) {
      for (const route of ['GET /wrapper', 'POST /auth', 'DELETE /auth?force=1']) {
        const { status, body } = await ask(key, ELSEWHERE, route, route === 'POST /auth' ? EMPTY_RETRIEVE : undefined);
        expect({ http: status, ...body }).toEqual({
          http: 429,
          status: 'error',
          message: 'Too many failed authentication attempts',
          data: { bucket: 'auth-fail', limit: 2, reset_at: expect.any(String) },
        });
      }
    }
    expect(await api.rows('SELECT id FROM audit_log')).toEqual(logged);
    expect(await api.rows('SELECT ip FROM hosts')).toEqual([{ ip: OFFICE }, { ip: OFFICE }]);
  });

  it('is blocked even for guesses that it made while over its allowance', async () => {
    await start(3, 2);
    const { key } = await hostAt(OFFICE, { roams: true });
    await statusesOf(3, '', ELSEWHERE, 'GET /versions');
    await statusesOf(3, 'guess', ELSEWHERE);
    expect((await ask(key, ELSEWHERE)).body).toMatchObject({ data: { bucket: 'global' } });
  });
});

describe('the database', () => {
  it('is not written by a flood, and not read by one that has no key', async () => {
    await start(3, 2);
    await statusesOf(4, 'guess', ELSEWHERE);
    await api.settle();
    const [writes, reads] = [jest.spyOn(api.database, 'write'), jest.spyOn(api.database, 'findAnyOf')];
    await statusesOf(5, '', ELSEWHERE);
    expect(reads).not.toHaveBeenCalled();
    await statusesOf(5, 'guess', ELSEWHERE);
    await statusesOf(5, '', ELSEWHERE, 'GET /install/guess');
    expect(writes).not.toHaveBeenCalled();
  });

  it('is asked once who has a good key', async () => {
    await start(3, 2);
    const { key } = await hostAt(OFFICE);
    const reads = jest.spyOn(api.database, 'findAnyOf');
    expect((await ask(key, OFFICE, 'POST /sync')).status).toBe(200);
    expect(reads).toHaveBeenCalledTimes(1);
  });
});
