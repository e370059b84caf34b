import { Teardown } from '@codex-fleet/testing';
import { sha256 } from '@codex-fleet/util/sha256';
import { EMPTY_RETRIEVE, peerOf, startApi, travel, WIRE_TIME } from '../../../test/start-api';

const teardown = new Teardown();
const clock = new Teardown();
afterAll(teardown.run);
afterEach(clock.run);

let api, peer;
beforeAll(async () => {
  api = await startApi(teardown, { TRUSTED_PROXIES: '127.0.0.1, 10.0.0.0/8' });
  peer = await peerOf(teardown, api);
});

const from = (ip) => ({ 'x-forwarded-for': ip });
const retrieve = (host, headers?) => host.call('POST /auth', EMPTY_RETRIEVE, headers);

describe('registering', () => {
  it('gives a host, its key and a one-line command', async () => {
    const { host, installer } = await api.register({ fqdn: ' Build-1.Example.com ', vip: 'yes' });
    expect(host).toMatchObject({ fqdn: 'Build-1.Example.com', secure: true, vip: true, ip: null, api_calls: 0 });
    expect(host.api_key).toMatch(/^[0-9a-f]{64}$/);
    expect(installer.command).toBe(`curl -sSL "${api.url}/install/${installer.token}" | bash`);
  });

  it('again rotates the key, frees the address and keeps the rest', async () => {
    const first = await api.register({ fqdn: 'rotate.test', vip: true, secure: false });
    await retrieve(first, from('192.0.2.1'));
    const second = await api.register({ fqdn: 'ROTATE.test' });

    expect(second.host).toMatchObject({ id: first.id, vip: true, secure: false, api_calls: 1 });
    expect((await retrieve(first, from('192.0.2.1'))).body.message).toBe('Invalid API key');
    expect((await retrieve(second, from('192.0.2.2'))).status).toBe(200);
  });

  it('one name many times at once leaves one host with one working key', async () => {
    const all = await Promise.all(
      Array.from({ length: 10 }, (_, n) => (n % 2 ? api : peer).register({ fqdn: 'race.test' })),
    );
    const statuses = await Promise.all(all.map(async (host) => (await host.call('GET /wrapper')).status));
    expect(new Set(all.map(({ id }) => id)).size).toBe(1);
    expect(statuses.filter((status) => status === 200)).toHaveLength(1);
  });

  it('keeps any printable name as it is, and tells accents apart', async () => {
    const names = ["Zoë's 💻 <b>; --\\", 'Zoe', 'Zoë', 'x'.repeat(255)];
    const hosts = await Promise.all(names.map((fqdn) => api.register({ fqdn })));
    expect(await Promise.all(hosts.map(async (host) => (await api.listed(host)).fqdn))).toEqual(names);
  });

  it.each([
    [{}, 'fqdn'],
    [{ fqdn: '  ' }, 'fqdn'],
    [{ fqdn: 5 }, 'fqdn'],
    [{ fqdn: 'a\nb' }, 'fqdn'],
    [{ fqdn: 'x'.repeat(256) }, 'fqdn'],
    [{ fqdn: 'a.test', secure: 'maybe' }, 'secure'],
  ])('refuses %j', async (body, field) => {
    const answer = await api.admin('POST /admin/hosts/register', body);
    expect([answer.status, Object.keys(answer.body.errors)]).toEqual([422, [field]]);
  });
});

describe('a key', () => {
  it('works as a bearer token, though X-API-Key comes first', async () => {
    const host = await api.register();
    const authorization = `Bearer ${host.key}`;
    expect((await api.anonymous('GET /wrapper', undefined, { authorization })).status).toBe(200);
    expect((await api.withKey('wrong')('GET /wrapper', undefined, { authorization })).status).toBe(401);
  });

  it('is stored as a hash that is no key itself', async () => {
    const host = await api.register();
    const [{ key_hash }] = await api.rows(`SELECT key_hash FROM hosts WHERE id = ${host.id}`);
    expect(key_hash).toBe(sha256(host.key));
    expect((await api.withKey(key_hash)('GET /wrapper')).status).toBe(401);
  });
});

describe('IP binding', () => {
  it('ties a key to its first caller on every route', async () => {
    const host = await api.register();
    await host.call('GET /wrapper', undefined, from('192.0.2.1'));
    for (const route of ['POST /auth', 'DELETE /auth', 'POST /usage', 'POST /host/users', 'GET /wrapper/download']) {
      expect(await host.call(route, undefined, from('192.0.2.2'))).toMatchObject({
        status: 403,
        body: { message: 'API key not allowed from this IP', details: { received_ip: '192.0.2.2' } },
      });
    }
    expect((await api.listed(host)).ip).toBe('192.0.2.1');
  });

  it('lets exactly one of many first callers win', async () => {
    const { key } = await api.register();
    const answers = await Promise.all(
      Array.from({ length: 20 }, (_, n) =>
        (n % 2 ? api : peer).withKey(key)('GET /wrapper', undefined, from(`192.0.2.${n}`)),
      ),
    );
    expect(answers.map(({ status }) => status).sort()).toEqual([200, ...Array(19).fill(403)]);
  });

  it.each([
    ['192.0.2.7', from('::ffff:192.0.2.7')],
    ['192.0.2.7', from('192.0.2.7:5000')],
    ['2001:db8::1', from('[2001:DB8:0:0::0001]:443')],
    ['192.0.2.7', from('198.51.100.1, 192.0.2.7, 10.1.1.1')],
    ['192.0.2.8', { ...from('192.0.2.7'), 'x-real-ip': '192.0.2.8' }],
    ['127.0.0.1', from('not-an-address')],
  ])('sees %s behind a trusted proxy that says %j', async (ip, headers) => {
    const host = await api.register();
    await retrieve(host, headers);
    expect((await api.listed(host)).ip).toBe(ip);
  });

  it('believes no forwarding header by default', async () => {
    const direct = await startApi(teardown);
    const forged = {
      ...from('192.0.2.1'),
      'x-real-ip': '192.0.2.1',
      'x-forwarded-host': 'evil.test',
      'x-forwarded-proto': 'https',
    };
    const { data } = await direct.admin('POST /admin/hosts/register', { fqdn: 'a.test' }, forged);
    await direct.withKey(data.host.api_key)('GET /wrapper', undefined, forged);
    expect(data.installer.url).toBe(`${direct.url}/install/${data.installer.token}`);
    expect((await direct.listed(data.host)).ip).toBe('127.0.0.1');
  });

  it('follows a roaming host, and holds at its last address afterwards', async () => {
    const host = await api.register();
    const roam = (allow) => api.admin(`POST /admin/hosts/${host.id}/roaming`, { allow });
    await retrieve(host, from('192.0.2.1'));
    expect((await roam(true)).data.host).toMatchObject({ id: host.id, allow_roaming_ips: true });
    expect((await retrieve(host, from('192.0.2.2'))).status).toBe(200);
    await roam('off');
    expect((await retrieve(host, from('192.0.2.1'))).status).toBe(403);
    expect(await api.actionsOf(host)).toEqual(
      expect.arrayContaining(['auth.bind_ip', 'auth.roaming_ip', 'auth.ip_denied']),
    );
  });
});

describe('removing', () => {
  it('by DELETE /auth needs the bound address, unless forced', async () => {
    const host = await api.register();
    await retrieve(host, from('192.0.2.1'));
    expect((await host.call('DELETE /auth?force=0')).status).toBe(403);
    expect((await host.call('DELETE /auth?force=1')).data).toEqual({ deleted: host.fqdn });
    expect(await api.listed(host)).toBeUndefined();
  });

  it("by an admin ends the key and the link, drops the users, and never reuses the host's id", async () => {
    const host = await api.register();
    await host.call('POST /host/users', { username: 'ann' });
    expect((await api.admin(`DELETE /admin/hosts/${host.id}`)).data).toEqual({ deleted: host.id });

    expect((await retrieve(host)).body).toEqual({
      status: 'error',
      message: 'Invalid API key',
      details: { code: 'key_revoked' },
    });
    expect((await api.withKey('never issued')('GET /wrapper')).body).toEqual({
      status: 'error',
      message: 'Invalid API key',
    });
    expect((await api.anonymous(`GET /install/${host.installer.token}`)).status).toBe(404);
    expect(await api.rows(`SELECT * FROM host_users WHERE host_id = ${host.id}`)).toEqual([]);
    expect((await api.register()).id).toBeGreaterThan(host.id);
  });

  it('while the host is calling gives it a refusal, never a 500', async () => {
    const host = await api.register();
    await retrieve(host);
    const calls = () =>
      [1, 2, 3].flatMap((n) => [
        host.call('POST /host/users', { username: `u${n}` }),
        host.call('POST /mcp/memories/store', { content: 'x' }),
      ]);
    const answers = await Promise.all([api.admin(`DELETE /admin/hosts/${host.id}`), ...calls()]);
    expect(answers.filter(({ status }) => ![200, 401, 404].includes(status))).toEqual([]);
  });

  it.each(['999999', '0', '1abc', '1e0', '9'.repeat(30)])('host %s is a 404', async (id) => {
    expect(await api.admin(`DELETE /admin/hosts/${id}`)).toMatchObject({
      status: 404,
      body: { message: 'Host not found' },
    });
  });
});

it("keeps one row for each of a host's users", async () => {
  const [host, other] = [await api.register(), await api.register()];
  await other.call('POST /host/users', { username: 'cy' });
  await Promise.all([1, 2, 3].map(() => host.call('POST /host/users', { username: 'ann', hostname: 'old' })));
  await host.call('POST /host/users', { username: 'Ann' });
  travel(clock, Date.now() + 60_000);
  const { users } = (await host.call('POST /host/users', { username: 'ann', hostname: 'new' })).data;

  const times = { first_seen: expect.stringMatching(WIRE_TIME), last_seen: expect.stringMatching(WIRE_TIME) };
  expect(users).toEqual([
    { username: 'Ann', hostname: null, ...times },
    { username: 'ann', hostname: 'new', ...times },
  ]);
  expect(users[1].last_seen > users[1].first_seen).toBe(true);
  expect((await api.listed(host)).users).toEqual(users);
});
