import { chatGptLogin, Teardown } from '@codex-fleet/testing';
import { EMPTY_RETRIEVE, minutesAhead, startApi } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

let api;
const start = async (env = {}) => (api = await startApi(teardown, { TRUSTED_PROXIES: '127.0.0.1', ...env }));
const retrieve = (host, ip = '192.0.2.1') => host.call('POST /auth', EMPTY_RETRIEVE, { 'x-forwarded-for': ip });
const set = async (host, what, body?) => (await api.post(`/admin/hosts/${host.id}/${what}`, body)).host;
const minutesLeft = ({ insecure_enabled_until }) =>
  Math.round((Date.parse(insecure_enabled_until) - Date.now()) / 60_000);
const names = async () => (await api.get('/admin/hosts')).hosts.map(({ fqdn }) => fqdn);

describe('an insecure host', () => {
  beforeEach(() => start());

  it('is served for 30 minutes, then for 10 more after each call', async () => {
    const host = await api.register({ secure: false });
    const statusAfter = async (minutes) => {
      minutesAhead(teardown, minutes);
      return (await retrieve(host)).status;
    };
    expect([await statusAfter(0), await statusAfter(29), await statusAfter(9), await statusAfter(11)]).toEqual([
      200, 200, 200, 403,
    ]);
  });

  it('once closed gets no credential and writes no document, but can report usage', async () => {
    const host = await api.register();
    await set(host, 'secure', { secure: false });
    const routes = [
      'POST /auth',
      'GET /wrapper/download',
      'POST /config/retrieve',
      'POST /slash-commands/store',
      'POST /mcp',
      'POST /mcp/memories/store',
    ];
    for (const route of routes) {
      expect((await host.call(route)).body).toMatchObject({
        message: 'Insecure host API access disabled',
        details: { code: 'insecure_api_disabled' },
      });
    }
    expect((await host.call('POST /usage', { total: 1 })).data.recorded).toBe(1);
  });

  it('has its window opened, lengthened, slid by MCP and closed by an admin', async () => {
    const host = await api.register({ secure: false });
    expect((await set(host, 'insecure/disable')).insecure_enabled_until).toBeNull();
    expect(minutesLeft(await set(host, 'insecure/enable', { duration_minutes: 1 }))).toBe(2);
    expect(minutesLeft(await set(host, 'insecure/enable', { duration_minutes: '20' }))).toBe(22);

    minutesAhead(teardown, 15);
    await host.call('POST /mcp', { jsonrpc: '2.0', id: 1, method: 'ping' });
    const list = await api.get('/admin/hosts/insecure');
    expect([list.count, list.active, minutesLeft(list.hosts[0])]).toEqual([1, 1, 20]);
    expect((await api.admin(`POST /admin/hosts/${(await api.register()).id}/insecure/enable`)).status).toBe(422);
  });

  it('stays closed when calls race with the closing', async () => {
    const host = await api.register({ secure: false });
    minutesAhead(teardown, 25);
    const calls = () => Array.from({ length: 10 }, () => retrieve(host));
    await Promise.all([...calls(), set(host, 'insecure/disable'), ...calls()]);
    expect((await retrieve(host)).status).toBe(403);
  });
});

it('bakes IPv4-only mode into the command, the installer and cdx, and frees the address', async () => {
  await start();
  const first = await api.register();
  await retrieve(first, '2001:db8::1');
  expect(await set(first, 'ipv4', { force: true })).toMatchObject({ force_ipv4: true, ip: null });

  const host = await api.register({ fqdn: first.fqdn });
  expect(host.installer.command).toMatch(/^curl -4 /);
  expect((await api.anonymous(`GET /install/${host.installer.token}`)).text).toContain("FORCE_IPV4='1'");
  expect((await host.call('GET /wrapper/download')).text).toContain('"forceIpv4":true');
});

it("shows an admin the login only on request, and clears a host's part in it", async () => {
  await start();
  const [host, login] = [
    await api.register(),
    chatGptLogin({ lastRefresh: new Date(Date.now() - 2 * 86_400_000).toISOString() }),
  ];
  const { canonical_digest } = await api.post('/admin/auth/upload', { auth: login, host_id: host.id });
  expect((await api.get('/admin/overview')).avg_refresh_age_days).toBeCloseTo(2);
  expect(await api.get(`/admin/hosts/${host.id}/auth`)).toMatchObject({
    canonical_digest,
    recent_digests: [canonical_digest],
    auth: null,
  });

  await set(host, 'clear');
  expect(await api.get(`/admin/hosts/${host.id}/auth?include_body=1`)).toMatchObject({
    canonical_digest,
    recent_digests: [],
    auth: login,
  });
  expect(await api.actionsOf(host)).toContain('admin.auth.reveal');
});

it.each([
  ['1', [200, 403, 403]],
  ['0', [403, 403, 403]],
])('with AUTH_RUNNER_IP_BYPASS=%s lets only the runner call only /auth, and never rebinds', async (flag, statuses) => {
  await start({ AUTH_RUNNER_IP_BYPASS: flag, AUTH_RUNNER_BYPASS_SUBNETS: '172.30.0.0/16' });
  const host = await api.register();
  await retrieve(host);
  const answers = [
    await retrieve(host, '::ffff:172.30.0.5'),
    await retrieve(host, '172.31.0.5'),
    await host.call('GET /wrapper', undefined, { 'x-forwarded-for': '172.30.0.5' }),
  ];
  expect(answers.map(({ status }) => status)).toEqual(statuses);
  expect((await api.listed(host)).ip).toBe('192.0.2.1');
  expect((await api.actionsOf(host)).includes('auth.runner_ip_bypass')).toBe(flag === '1');
});

describe('pruning', () => {
  async function provisioned(fqdn) {
    const host = await api.register({ fqdn });
    await host.call('POST /auth', EMPTY_RETRIEVE);
    return host;
  }

  it('removes a host that has not called /auth 30 minutes after its last registration', async () => {
    await start();
    await Promise.all([provisioned('used'), api.register({ fqdn: 'forgotten' }), api.register({ fqdn: 'renewed' })]);
    await api.runFor(29);
    await api.register({ fqdn: 'renewed' });
    await api.runFor(2);
    expect(await names()).toEqual(['renewed', 'used']);
  });

  it('spares a host for as long as its install command works', async () => {
    await start({ INSTALL_TOKEN_TTL_SECONDS: '7200' });
    await api.register({ fqdn: 'slow' });
    await api.runFor(119);
    expect(await names()).toEqual(['slow']);
  });

  it('removes an idle host when it returns or on schedule, and counts any call as life', async () => {
    await start();
    const [returning, , reporting] = [
      await provisioned('returning'),
      await provisioned('gone'),
      await provisioned('reporting'),
    ];
    await api.runForDays(20);
    await reporting.call('POST /usage', { total: 1 });
    await api.runForDays(11);

    expect((await returning.call('POST /auth', EMPTY_RETRIEVE)).body.message).toBe('Invalid API key');
    expect(await api.actionsOf(returning)).toContain('host.pruned');
    await api.tick();
    expect(await api.rows('SELECT fqdn FROM hosts')).toEqual([{ fqdn: 'reporting' }]);
  });

  it('does not count time under the kill switch as idleness', async () => {
    await start();
    await Promise.all([provisioned('old'), api.register({ fqdn: 'new' })]);
    await api.post('/admin/api/state', { disabled: true });
    await api.runForDays(31);
    await api.tick();
    await api.post('/admin/api/state', { disabled: false });
    expect(await names()).toEqual(['new', 'old']);
    await api.runForDays(31);
    expect(await names()).toEqual([]);
  });

  it('follows the saved setting over the variable, where 0 is never', async () => {
    await start({ INACTIVITY_WINDOW_DAYS: '5' });
    await provisioned('idle');
    expect((await api.get('/admin/overview')).inactivity_window_days).toBe(5);
    await api.post('/admin/prune-policy', { inactivity_days: 0 });
    await api.runForDays(100);
    expect(await names()).toEqual(['idle']);
    expect(await api.post('/admin/prune-policy', { inactivity_days: 99 })).toEqual({ inactivity_window_days: 60 });
    expect(await names()).toEqual([]);
  });

  it.each([
    [89, 1],
    [91, 0],
  ])('after %i days gives a returning name back %i of its memories', async (days, count) => {
    await start();
    await (await provisioned('Laptop')).call('POST /mcp/memories/store', { content: 'blue cluster' });
    await api.runForDays(31);
    await api.tick();
    expect((await api.get('/admin/mcp/memories')).matches).toMatchObject([{ host: 'laptop', host_id: null }]);

    await api.runForDays(days);
    await api.tick();
    const search = async (fqdn) =>
      (await (await provisioned(fqdn)).call('POST /mcp/memories/search', { query: 'blue' })).data.count;
    expect([await search('another'), await search('LAPTOP')]).toEqual([0, count]);
  });
});
