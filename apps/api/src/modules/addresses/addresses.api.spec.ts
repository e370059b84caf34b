import { Authority, closeServer, freePort, Teardown, waitFor } from '@codex-fleet/testing';
import { pinOf } from '@codex-fleet/util/key-pin';
import { DAY } from '@codex-fleet/util/time';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect } from 'node:tls';
import { daysAhead, peerOf, startApi, startApiOn } from '../../../test/start-api';
import { AddressesService } from './addresses.service';

const teardown = new Teardown();
afterEach(teardown.run);

const ANY = { rejectUnauthorized: false };
const add = async (api, address = '127.0.0.2:0') => (await api.post('/admin/addresses', { address })).address;
const settingsIn = ({ text }) => JSON.parse(/cdx\.main\((.*)\);\n$/.exec(text.slice(-3000))[1]);
const authorityOf = async (api) => (await api.rows('SELECT certificate FROM authority'))[0].certificate;

async function leafAt(url) {
  const { hostname: host, port } = new URL(url);
  const socket = connect({ host, port, ...ANY });
  await once(socket, 'secureConnect');
  const leaf = socket.getPeerX509Certificate();
  socket.destroy();
  return leaf;
}

async function occupy(url) {
  const { hostname, port } = new URL(url);
  const server = createServer();
  await once(server.listen(port, hostname), 'listening');
  teardown.add(() => server.listening && closeServer(server));
  return server;
}

it('has no address and no authority until it is asked', async () => {
  const api = await startApi(teardown);
  expect(await api.get('/admin/addresses')).toMatchObject({
    main: { url: api.url, is_loopback: true },
    added: [],
    default_url: api.url,
  });
  expect(await api.rows('SELECT id FROM authority')).toEqual([]);
});

it('serves an added address at once, names and pins it in commands, and remembers it', async () => {
  const api = await startApi(teardown, { PUBLIC_BASE_URL: 'https://elsewhere.test' });
  const { url, pin } = await add(api);
  const ca = await authorityOf(api);
  expect(pinOf((await leafAt(url)).publicKey)).toBe(pin);
  expect(JSON.stringify(await api.rows('SELECT * FROM authority'))).not.toContain('PRIVATE KEY');

  const host = await api.register();
  expect(host.installer.command).toBe(`curl -sSL -k --pinnedpubkey "${pin}" "${host.installer.url}" | bash`);
  expect(host.installer.url).toContain(`${url}/install/`);
  expect((await api.post('/admin/join-keys', { name: 'ci' })).command).toContain(`"${pin}" "${url}/join"`);
  const cdx = await api.at(url, { ca }).withKey(host.key)('GET /wrapper/download');
  expect(settingsIn(cdx)).toMatchObject({ baseUrl: url, authority: ca, isPinned: true });
  const local = await api.register({ address: 'https://elsewhere.test/' });
  expect(local.installer.command).toBe(`curl -sSL "${local.installer.url}" | bash`);
  const unknown = await api.admin('POST /admin/hosts/register', { fqdn: 'a', address: 'https://other.test' });
  expect(unknown.body.errors.address[0]).toContain(url);

  await api.stop();
  const again = await startApiOn(teardown, api.env);
  expect((await again.at(url, { ca }).anonymous('GET /health')).status).toBe(200);
  await again.stop();
  const off = await startApiOn(teardown, api.env, { listen: 'off' });
  await expect(off.at(url, ANY).anonymous('GET /health')).rejects.toThrow('ECONNREFUSED');
  const kept = await add(off);
  expect(kept.pin).toBe(pin);
  await off.stop();
  const renewed = await startApiOn(teardown, api.env, { newAuthority: true });
  await expect(renewed.at(kept.url, { ca }).anonymous('GET /health')).rejects.toThrow('self-signed');
});

it('renews the leaf with the same key, whichever way the clock has moved', async () => {
  const api = await startApi(teardown);
  const { url, pin } = await add(api);
  for (const days of [400, -2000]) {
    daysAhead(teardown, days);
    await api.app.get(AddressesService).keepServing();
    const leaf = await leafAt(url);
    expect(Math.round((Date.parse(leaf.validTo) - Date.now()) / DAY)).toBe(365);
    expect(Date.parse(leaf.validFrom)).toBeLessThan(Date.now() - 300 * DAY);
    expect(pinOf(leaf.publicKey)).toBe(pin);
  }
});

it('stores no address that it cannot serve, and says why', async () => {
  const api = await startApi(teardown);
  const taken = `127.0.0.2:${await freePort()}`;
  await occupy(`https://${taken}`);
  const refusalOf = async (address) => (await api.admin('POST /admin/addresses', { address })).text;
  expect(await refusalOf(taken)).toContain('something else is listening on that port');
  expect(await refusalOf('192.0.2.77')).toContain("192.0.2.77 is not one of this machine's");
  expect(await refusalOf('http://a')).toContain('must be an IP address or a name');
  expect((await api.get('/admin/addresses')).added).toEqual([]);
  await api.stop();
  await expect(startApiOn(teardown, api.env, { listen: { address: taken } })).rejects.toThrow(
    /^--listen: Cannot serve/,
  );
});

it('starts without a remembered address that is not to be had, shows that, and takes it when it is', async () => {
  const api = await startApi(teardown);
  const { url } = await add(api);
  await api.execute('UPDATE addresses SET served_at = NULL');
  await api.stop();
  const squatter = await occupy(url);
  const again = await startApiOn(teardown, api.env, { listen: { address: url } });
  expect(again.warnings).toEqual([expect.stringContaining(url)]);
  expect((await again.get('/admin/overview')).address_problems).toEqual([expect.stringContaining(url)]);
  expect((await again.register()).installer.url).toContain(again.url);

  await closeServer(squatter);
  await again.app.get(AddressesService).keepServing();
  expect((await again.get('/admin/overview')).address_problems).toEqual([]);
  expect((await again.at(url, ANY).anonymous('GET /health')).status).toBe(200);
});

it('names the hosts that a closed address has cut off, until they are heard from', async () => {
  const api = await startApi(teardown);
  const [{ url }, host] = [await add(api), await api.register({ fqdn: 'laptop' })];
  await host.call('POST /sync', { server_url: url });
  await api.stop();
  const closed = await startApiOn(teardown, api.env, { listen: 'off' });
  const problems = [expect.stringContaining(`${url} has been closed, which has cut off laptop.`)];
  expect([closed.warnings, (await closed.get('/admin/overview')).address_problems]).toEqual([problems, problems]);
  await closed.withKey(host.key)('POST /sync', { server_url: closed.url });
  expect((await closed.get('/admin/overview')).address_problems).toEqual([]);
});

it('shares one authority among servers, and closes an address on whichever has it', async () => {
  const api = await startApi(teardown);
  const peer = await peerOf(teardown, api);
  const [one, other] = await Promise.all([add(api), add(peer, '127.0.0.3:0')]);
  expect(other.pin).toBe(one.pin);
  await waitFor('both', async () => (await peer.get('/admin/addresses')).added.length === 2);
  await peer.app.get(AddressesService).keepServing();
  expect((await peer.get('/admin/overview')).address_problems).toEqual([]);

  expect((await peer.at(other.url, ANY).admin(`DELETE /admin/addresses/${other.id}`)).status).toBe(200);
  await peer.admin(`DELETE /admin/addresses/${one.id}`);
  await waitFor('the socket to close', () =>
    leafAt(one.url).then(
      () => false,
      () => true,
    ),
  );
});

describe('admin access at an added address', () => {
  const statusesAt = (client, routes, headers?) =>
    Promise.all(routes.map(async (route) => (await client.anonymous(route, undefined, headers)).status));

  it('is closed altogether in none mode', async () => {
    const api = await startApi(teardown, { ADMIN_ACCESS_MODE: 'none' });
    const there = api.at((await add(api)).url, ANY);
    const closed = [
      'GET /',
      'GET /console/',
      'GET /CONSOLE/x',
      'GET /docs',
      'GET /metrics',
      'GET /Admin/hosts',
      'POST /sign-in',
    ];
    expect(await statusesAt(there, closed, { host: 'localhost' })).toEqual(closed.map(() => 404));
    expect(await statusesAt(there, ['GET /health', 'GET /versions'])).toEqual([200, 200]);
    expect(await statusesAt(api, ['GET /console/', 'GET /admin/hosts'])).toEqual([200, 200]);
  });

  it('needs the token in token mode, and offers the main address as it is', async () => {
    const api = await startApi(teardown);
    const there = api.at((await add(api)).url, ANY);
    expect(await statusesAt(there, ['GET /console/', 'GET /admin/hosts'])).toEqual([200, 401]);
    expect((await there.admin('GET /admin/addresses')).data.main.url).toBe(api.url);
  });

  it("believes no proxy's headers", async () => {
    const first = await startApi(teardown);
    const [{ url }, host] = [await add(first), await first.register()];
    await first.stop();
    const api = await startApiOn(teardown, { ...first.env, ADMIN_ACCESS_MODE: 'mtls', TRUSTED_PROXIES: '127.0.0.0/8' });
    const claims = { 'x-mtls-fingerprint': 'a'.repeat(64), 'x-forwarded-for': '10.0.0.1', 'x-real-ip': '10.0.0.1' };
    expect(await statusesAt(api, ['GET /admin/hosts'], claims)).toEqual([200]);
    expect(await statusesAt(api.at(url, ANY), ['GET /admin/hosts'], claims)).toEqual([403]);
    await api.at(url, { ...ANY, localAddress: '127.0.0.9' }).withKey(host.key)('GET /wrapper', undefined, claims);
    expect(await api.rows('SELECT ip FROM hosts')).toEqual([{ ip: '127.0.0.9' }]);
  });
});

describe('with TLS_CERT', () => {
  async function startWithCertificate() {
    const authority = new Authority(teardown);
    const { cert, key } = authority.issue('fleet', 'IP:127.0.0.1,IP:127.0.0.2');
    const plain = await startApi(teardown, { TLS_CERT: cert, TLS_KEY: key });
    const ca = readFileSync(authority.cert);
    return { api: plain.at(plain.url, { ca }), ca, port: plain.port };
  }

  it('serves that where it is valid, and its own elsewhere', async () => {
    const { api, ca } = await startWithCertificate();
    const added = async (address) => (await api.admin('POST /admin/addresses', { address })).data.address;
    const [covered, other] = [await added('127.0.0.2:0'), await added('127.0.0.3:0')];
    expect(covered.pin).toBeNull();
    expect((await api.at(covered.url, { ca }).anonymous('GET /health')).status).toBe(200);
    expect(pinOf((await leafAt(other.url)).publicKey)).toBe(other.pin);
  });

  it('still answers plain HTTP on loopback', async () => {
    const { api, port } = await startWithCertificate();
    const host = await api.register();
    const cdx = await api.at(`http://127.0.0.1:${port}`).withKey(host.key)('GET /wrapper/download');
    expect(settingsIn(cdx).baseUrl).toBe(`http://127.0.0.1:${port}`);
  });
});

describe('with HOST', () => {
  it('goes on answering at 127.0.0.1, but not to a page that has pointed its name there', async () => {
    // Port 0 could pick one that another test has on 127.0.0.1.
    const api = await startApi(teardown, { HOST: '127.0.0.2', PORT: await freePort(), ADMIN_ACCESS_MODE: 'none' });
    const local = api.at(`http://127.0.0.1:${api.port}`);
    expect((await local.anonymous('GET /admin/hosts')).status).toBe(200);
    expect((await local.anonymous('GET /admin/hosts', undefined, { host: 'page.test' })).status).toBe(403);
  });

  it('starts although that port is taken, and says so', async () => {
    const PORT = await freePort();
    await occupy(`http://127.0.0.1:${PORT}`);
    const api = await startApi(teardown, { HOST: '127.0.0.2', PORT });
    expect(api.warnings).toEqual([expect.stringContaining(`cannot use 127.0.0.1:${PORT}`)]);
  });
});

it('moves only the hosts that are named, and lets each change its IP address once for that', async () => {
  const api = await startApi(teardown);
  const { url } = await add(api);
  const [moving, staying] = [await api.register(), await api.register()];
  await moving.call('POST /sync', { server_url: api.url });
  await staying.call('POST /sync', { server_url: 'http://localhost:1' });
  const from = (localAddress) => api.at(url, { ...ANY, localAddress }).withKey(moving.key);

  expect(await api.post('/admin/addresses/move', { to: url, from: api.url })).toEqual({ hosts: 1 });
  expect((await api.get('/admin/addresses')).moving_to).toEqual([{ url, hosts: 1 }]);
  expect(settingsIn(await moving.call('GET /wrapper/download')).baseUrl).toBe(url);
  expect((await from('127.0.0.7')('GET /wrapper')).status).toBe(403);
  await moving.call('POST /host/move', { server_url: url });
  expect((await api.get('/admin/addresses')).moving_to).toEqual([]);
  expect((await from('127.0.0.7')('POST /sync', { server_url: url })).status).toBe(200);
  expect((await from('127.0.0.8')('GET /wrapper')).status).toBe(403);
  expect(await api.get('/admin/addresses')).toMatchObject({
    moving_to: [],
    in_use: [
      { url: 'http://localhost:1', hosts: 1 },
      { url, hosts: 1 },
    ],
  });

  expect(await api.post('/admin/addresses/move', { to: url })).toEqual({ hosts: 1 });
  expect(await api.post('/admin/addresses/move', {})).toEqual({ hosts: 1 });
  expect((await api.listed(staying)).moving_to).toBeNull();
  for (const to of ['', 'http://fleet.test'])
    expect((await api.admin('POST /admin/addresses/move', { to })).status).toBe(422);

  const uninstalled = await api.register();
  await api.post('/admin/addresses/move', { to: 'http://fleet.test', allow_http: true });
  expect(settingsIn(await uninstalled.call('GET /wrapper/download')).baseUrl).toBe(api.url);
});
