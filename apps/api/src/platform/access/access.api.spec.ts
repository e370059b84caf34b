import { Teardown } from '@codex-fleet/testing';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { startApi, startApiOn, travel } from '../../../test/start-api';
import { mintLoginLink } from './mint-login-link';

const teardown = new Teardown();
afterEach(teardown.run);

const DAY = 86_400_000;
const FINGERPRINT = 'ab'.repeat(32);
const OPEN_ROUTES = [
  'GET /',
  'GET /health',
  'GET /mcp',
  'GET /install/1',
  'GET /join',
  'GET /ready',
  'GET /versions',
  'HEAD /install/1',
  'POST /join',
  'POST /sign-in',
];

/** Every route that Express itself knows, with 1 for each parameter. */
const routesOf = (api) =>
  api.app
    .getHttpAdapter()
    .getInstance()
    .router.stack.flatMap(({ route }) =>
      Object.keys(route?.methods ?? {}).map((method) => `${method.toUpperCase()} ${route.path.replace(/:\w+/g, '1')}`),
    );
const adminRoutesOf = (api) => routesOf(api).filter((route) => / \/(admin|metrics)/.test(route));
const writesOf = (api) => adminRoutesOf(api).filter((route) => !route.startsWith('GET'));

async function answersTo(routes, call) {
  expect(routes.length).toBeGreaterThan(3);
  const answers = await Promise.all(routes.map(call));
  return [...new Set(answers.map(({ status, body }) => `${status} ${body?.message}`))];
}

const codeFor = (api) => mintLoginLink(api.env).url.split('#sign-in=')[1];
const signIn = (api, secret, headers?) => api.anonymous('POST /sign-in', { secret }, headers);
const cookieFrom = (answer) => ({ cookie: answer.headers['set-cookie'][0].split(';')[0] });

describe('the router', () => {
  it.each([
    ['token', '401 Admin token or sign-in required'],
    ['mtls', '403 Client certificate required for admin access'],
  ])('denies every admin route in %s mode', async (mode, refusal) => {
    const api = await startApi(teardown, { ADMIN_ACCESS_MODE: mode });
    const routes = adminRoutesOf(api);
    expect(routes).toContain('POST /admin/auth/upload');
    const respelled = routes.map((route) => `${route.replace('/admin', '/ADMIN')}/`);
    const forged = { authorization: 'Bearer wrong', 'x-mtls-fingerprint': FINGERPRINT, 'x-mtls-present': FINGERPRINT };

    expect(await answersTo([...routes, ...respelled], (route) => api.anonymous(route))).toEqual([refusal]);
    expect(await answersTo(routes, (route) => api.anonymous(route, undefined, forged))).toEqual([refusal]);
  });

  it('does not take a host key for admin access', async () => {
    const api = await startApi(teardown);
    const { key, call } = await api.register();
    const answers = await answersTo(adminRoutesOf(api), (route) =>
      call(route, undefined, { authorization: `Bearer ${key}` }),
    );
    expect(answers).toEqual(['401 Admin token or sign-in required']);
  });

  it('asks for a host key on every other route, but for a known few', async () => {
    const api = await startApi(teardown);
    const others = routesOf(api).filter(
      (route) => !/ \/(admin|docs|metrics)/.test(route) && !OPEN_ROUTES.includes(route),
    );
    expect(await answersTo(others, (route) => api.anonymous(route))).toEqual(['401 API key missing']);
    expect(await answersTo(others, (route) => api.admin(route))).toEqual(['401 Invalid API key']);
  });
});

describe.each(['token', 'mtls', 'none'])('in %s mode', (mode) => {
  let api, call;
  beforeEach(async () => {
    api = await startApi(teardown, { ADMIN_ACCESS_MODE: mode, TRUSTED_PROXIES: '127.0.0.1' });
    call = (route, body, headers) => api.admin(route, body, { 'x-mtls-fingerprint': FINGERPRINT, ...headers });
  });

  it('refuses every write from another origin', async () => {
    for (const headers of [
      { origin: 'https://evil.test' },
      { origin: 'http://127.0.0.1:1' },
      { origin: 'null' },
      { 'sec-fetch-site': 'cross-site' },
      { 'sec-fetch-site': 'same-site' },
    ]) {
      const answers = await answersTo(writesOf(api), (route) => call(route, undefined, headers));
      expect(answers).toEqual([expect.stringMatching(/^403 Cross-origin request refused/)]);
    }
  });

  it('takes a write from its own page, and from a script', async () => {
    for (const headers of [{ origin: api.url, 'sec-fetch-site': 'same-origin' }, {}]) {
      expect((await call('POST /admin/hosts/register', { fqdn: 'a.test' }, headers)).status).toBe(200);
    }
  });
});

describe('token mode', () => {
  it('generates a private token when none is set, and keeps it', async () => {
    const first = await startApi(teardown, { ADMIN_TOKEN: undefined });
    const file = join(first.env.DATA_DIR, 'admin-token');
    const authorization = `Bearer ${readFileSync(file, 'utf8').trim()}`;
    expect(statSync(file).mode & 0o777).toBe(0o600);
    await first.stop();

    const second = await startApiOn(teardown, first.env);
    expect((await second.anonymous('GET /admin/session', undefined, { authorization })).data).toMatchObject({
      mode: 'token',
    });
  });

  it('trades a link for an HttpOnly, SameSite cookie', async () => {
    const api = await startApi(teardown);
    const answer = await signIn(api, codeFor(api));
    expect(answer.headers['set-cookie'][0]).toMatch(/; Path=\/admin; .*HttpOnly; SameSite=Strict$/);
    expect((await api.anonymous('GET /admin/hosts', undefined, cookieFrom(answer))).status).toBe(200);
  });

  it('marks the cookie Secure behind HTTPS', async () => {
    const api = await startApi(teardown, { PUBLIC_BASE_URL: 'https://fleet.test' });
    const answer = await signIn(api, api.adminToken, { origin: 'https://fleet.test' });
    expect(answer.headers['set-cookie'][0]).toContain('; Secure');
  });

  it('lets one of many concurrent uses of a link in', async () => {
    const api = await startApi(teardown);
    const code = codeFor(api);
    const answers = await Promise.all(Array.from({ length: 20 }, () => signIn(api, code)));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, ...Array(19).fill(401)]);
  });

  it('ends the session on sign-out, and the link stays spent', async () => {
    const api = await startApi(teardown);
    const code = codeFor(api);
    const cookie = cookieFrom(await signIn(api, code));
    await api.anonymous('DELETE /admin/session', undefined, cookie);
    expect((await api.anonymous('GET /admin/hosts', undefined, cookie)).status).toBe(401);
    expect((await signIn(api, code)).body.message).toBe('That sign-in link has been used already');
  });

  it('refuses a link that is altered, foreign, expired, or sent by another site', async () => {
    const api = await startApi(teardown);
    const code = codeFor(api);
    const [id, , signature] = code.split('.');
    expect((await signIn(api, `${id}.zzzzzzzzz.${signature}`)).status).toBe(401);
    expect((await signIn(api, codeFor({ env: { ADMIN_TOKEN: 'another-fleets-admin-token' } }))).status).toBe(401);
    expect((await signIn(api, code, { origin: 'https://evil.test' })).status).toBe(403);
    travel(teardown, Date.now() + 15 * 60_000);
    expect((await signIn(api, code)).status).toBe(401);
  });

  it('ends a session after 30 days', async () => {
    const api = await startApi(teardown);
    const cookie = cookieFrom(await signIn(api, codeFor(api)));
    travel(teardown, Date.now() + 30 * 86_400_000);
    expect((await api.anonymous('GET /admin/hosts', undefined, cookie)).status).toBe(401);
  });

  it('gives a session no way to another one', async () => {
    const api = await startApi(teardown);
    const cookie = cookieFrom(await signIn(api, codeFor(api)));
    expect((await signIn(api, cookie.cookie.split('=')[1], cookie)).status).toBe(401);
    expect((await api.anonymous('GET /admin/session', undefined, cookie)).headers['set-cookie']).toBeUndefined();
  });

  it.each([
    ['a year ahead', 365 * DAY, 401],
    ['a year behind', -365 * DAY, 401],
    ['a minute ahead', 60_000, 200],
  ])('judges a session and a link from a clock that was %s', async (_name, offset, status) => {
    const [api, now] = [await startApi(teardown), Date.now()];
    travel(teardown, now + offset);
    const [cookie, code] = [cookieFrom(await signIn(api, codeFor(api))), codeFor(api)];
    travel(teardown, now);
    expect((await api.anonymous('GET /admin/hosts', undefined, cookie)).status).toBe(status);
    expect([(await signIn(api, code)).status, (await signIn(api, codeFor(api))).status]).toEqual([status, 200]);
  });

  it('ends a session from a clock that was ahead for good, before its date comes', async () => {
    const [api, now] = [await startApi(teardown), Date.now()];
    const sound = cookieFrom(await signIn(api, codeFor(api)));
    travel(teardown, now + 10 * DAY);
    const early = cookieFrom(await signIn(api, codeFor(api)));
    travel(teardown, now);
    await api.tick();
    travel(teardown, now + 11 * DAY);
    const statusWith = async (cookie) => (await api.anonymous('GET /admin/hosts', undefined, cookie)).status;
    expect([await statusWith(sound), await statusWith(early)]).toEqual([200, 401]);
  });

  it('keeps sessions over a restart, and ends them when the token changes', async () => {
    let api = await startApi(teardown);
    const cookie = cookieFrom(await signIn(api, codeFor(api)));
    const statusAfterRestart = async (changes) => {
      await api.stop();
      api = await startApiOn(teardown, { ...api.env, ...changes });
      return (await api.anonymous('GET /admin/hosts', undefined, cookie)).status;
    };
    expect(await statusAfterRestart({})).toBe(200);
    expect(await statusAfterRestart({ ADMIN_TOKEN: 'a-brand-new-admin-token' })).toBe(401);
  });
});

describe('mtls mode', () => {
  it("takes a trusted proxy's fingerprint, and nothing less", async () => {
    const api = await startApi(teardown, { ADMIN_ACCESS_MODE: 'mtls', TRUSTED_PROXIES: '127.0.0.0/8' });
    const overview = (headers) => api.anonymous('GET /admin/overview', undefined, headers);

    const { data } = await overview({
      'x-mtls-present': '1',
      'x-mtls-fingerprint': FINGERPRINT,
      'x-mtls-subject': 'CN=admin',
    });
    expect(data.mtls).toEqual({
      required: true,
      enforced: true,
      present: true,
      fingerprint: FINGERPRINT,
      subject: 'CN=admin',
      issuer: null,
    });
    expect((await overview({ 'x-mtls-present': FINGERPRINT })).status).toBe(200);
    expect((await overview({ 'x-mtls-present': '1' })).status).toBe(403);
    expect((await api.admin('GET /admin/overview')).status).toBe(403);
    expect((await signIn(api, api.adminToken)).status).toBe(401);
  });

  it('refuses the fingerprint of no certificate on every admin route, however it is sent', async () => {
    const api = await startApi(teardown, { ADMIN_ACCESS_MODE: 'mtls', TRUSTED_PROXIES: '127.0.0.1' });
    const ofNothing = 'e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855';
    for (const name of ['x-mtls-fingerprint', 'x-mtls-present'])
      for (const value of [ofNothing, ofNothing.toUpperCase()])
        expect(
          await answersTo(adminRoutesOf(api), (route) => api.anonymous(route, undefined, { [name]: value })),
        ).toEqual(['403 Client certificate required for admin access']);
  });
});

describe('none mode on loopback', () => {
  it('refuses a foreign Host on every admin route', async () => {
    const api = await startApi(teardown, { ADMIN_ACCESS_MODE: 'none', TRUSTED_PROXIES: '127.0.0.1' });
    for (const host of ['evil.test', `127.0.0.1.evil.test:${api.port}`, 'localhost.evil.test']) {
      const headers = { host, 'x-forwarded-host': 'localhost' };
      const answers = await answersTo(adminRoutesOf(api), (route) => api.anonymous(route, undefined, headers));
      expect(answers).toEqual([expect.stringMatching(/^403 Foreign Host header refused/)]);
    }
  });

  it('takes loopback names and the public address', async () => {
    const api = await startApi(teardown, { ADMIN_ACCESS_MODE: 'none', PUBLIC_BASE_URL: 'https://fleet.test' });
    for (const host of ['localhost:9000', '127.0.0.1', '[::1]:8488', 'Fleet.test']) {
      expect((await api.anonymous('GET /admin/hosts', undefined, { host })).status).toBe(200);
    }
  });
});
