import {
  Authority,
  createServerEnvironment,
  FakeService,
  freePort,
  REPO_ROOT,
  scratchDir,
  startRefusingProxy,
  Teardown,
  waitFor,
} from '@codex-fleet/testing';
import { X509Certificate } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { Agent, request } from 'node:https';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { codexFleet } from '../../src/fleet';
import { HostService } from '../../src/host-service';
import { TestProcess } from '../../src/process';
import { Scene } from '../../src/scene';

const FORGED = {
  'x-mtls-fingerprint': 'a'.repeat(64),
  'x-mtls-present': 'a'.repeat(64),
  'x-forwarded-for': '127.0.0.2',
  'x-real-ip': '127.0.0.2',
};
const teardown = new Teardown();
const [servers, admins, strangers] = [0, 1, 2].map(() => new Authority(teardown));
const own = servers.issue('fleet', 'DNS:localhost,IP:127.0.0.1');
const admin = admins.issue('admin');
afterAll(teardown.run);

async function directly() {
  const scene = await Scene.start(teardown, { TLS_CERT: own.cert, TLS_KEY: own.key, ADMIN_CLIENT_CA: admins.cert });
  return { scene, url: scene.fleet.url };
}

const CADDYFILE = join(REPO_ROOT, 'docker/Caddyfile');
const CADDIES = [
  ["the system's Caddy", 'caddy'],
  ['the Caddy of compose.yaml', process.env.TEST_SHIPPED_CADDY],
];

async function startCaddy(caddy, config, upstream) {
  const url = `https://localhost:${await freePort()}`;
  const proxy = await startRefusingProxy();
  teardown.add(proxy.close);
  const env = {
    ...proxy.env,
    PATH: process.env.PATH,
    HOME: scratchDir(teardown),
    CADDY_OPTIONS: 'auto_https off\ndefault_bind 127.0.0.1',
    FLEET_ADDRESS: url,
    FLEET_TLS: `${own.cert} ${own.key}`,
    FLEET_UPSTREAM: new URL(upstream).host,
    ADMIN_CLIENT_CA: admins.cert,
  };
  await new TestProcess(teardown, caddy, ['run', '--config', config], { env }).printed(/serving initial/);
  return url;
}

async function behind(caddy, config) {
  const scene = await Scene.start(teardown, { ADMIN_ACCESS_MODE: 'mtls', TRUSTED_PROXIES: '127.0.0.1' });
  return { scene, url: await startCaddy(caddy, config, scene.fleet.url) };
}

/** Each client keeps its TLS sessions, so its later calls resume one. A refused handshake is status 0. */
function clientOf(url, identity?, localAddress = '127.0.0.1') {
  const files = Object.entries({ ca: servers.cert, ...identity }).map(([name, path]) => [name, readFileSync(path)]);
  const agent = new Agent({ ...Object.fromEntries(files), localAddress, family: 4 });
  return (route, body?, headers?) =>
    new Promise((resolve) => {
      const [method, path] = route.split(' ');
      request(url + path, { method, agent, headers }, async (response) =>
        resolve({ status: response.statusCode, ...(await json(response)) }),
      )
        .on('error', () => resolve({ status: 0 }))
        .end(JSON.stringify(body));
    });
}

it.each(CADDIES)('has %s describe a certificate only if there is one', async (_name, caddy) => {
  const upstream = await FakeService.start(teardown, { body: {} });
  const url = await startCaddy(caddy, CADDYFILE, upstream.url);
  const forged = { ...FORGED, 'x-mtls-subject': 'CN=forged', 'x-mtls-issuer': 'CN=forged' };
  for (const identity of [undefined, admin]) await clientOf(url, identity)('GET /', undefined, forged);
  expect(upstream.requests.map(({ headers }) => Object.keys(headers).filter((name) => /mtls/.test(name)))).toEqual([
    [],
    ['x-mtls-fingerprint', 'x-mtls-issuer', 'x-mtls-subject'],
  ]);
});

it.each(CADDIES)('has %s fail an install command aloud while the server is down', async (_name, caddy) => {
  const url = await startCaddy(caddy, CADDYFILE, `http://127.0.0.1:${await freePort()}`);
  const command = `curl -sSL --cacert ${servers.cert} "${url}/install/token" | bash`;
  expect(
    await new TestProcess(teardown, '/bin/bash', ['-c', command], { env: { PATH: process.env.PATH } }).endInput(),
  ).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('not answering'),
  });
});

describe.each([
  ['directly', directly],
  ...CADDIES.map(([name, caddy]) => [`behind ${name}`, () => behind(caddy, CADDYFILE)]),
  [
    'behind a copy of the Caddyfile of 0.1.0',
    () => behind(process.env.TEST_SHIPPED_CADDY, join(REPO_ROOT, 'e2e/released/0.1.0/Caddyfile')),
  ],
])('HTTPS %s', (_name, start) => {
  let scene, url;
  beforeAll(async () => ({ scene, url } = await start()));

  const client = (identity?, localAddress?) => clientOf(url, identity, localAddress);
  const register = async (fqdn) => (await client(admin)('POST /admin/hosts/register', { fqdn })).data;

  it('lets an admin in by certificate, and nobody else', async () => {
    const fingerprint = new X509Certificate(readFileSync(admin.cert)).fingerprint256.replaceAll(':', '').toLowerCase();
    const asAdmin = client(admin);
    for (const headers of [{}, FORGED])
      expect((await asAdmin('GET /admin/overview', undefined, headers)).data.mtls).toMatchObject({
        present: true,
        fingerprint,
        subject: 'CN=admin',
      });

    const answers = [];
    for (const call of [client(), client(strangers.issue('admin')), client(own)])
      for (const headers of [{}, FORGED, { authorization: `Bearer ${scene.fleet.adminToken}` }])
        answers.push((await call('GET /admin/overview', undefined, headers)).message ?? 'no handshake');
    expect(answers.filter((answer) => !/^(Client certificate required|no handshake)/.test(answer))).toEqual([]);
    expect(answers[0]).toContain('Client certificate required');
  });

  it('binds a host to its real address, whatever its headers say', async () => {
    const key = { 'x-api-key': (await register('bound.test')).host.api_key };
    expect((await client(undefined, '127.0.0.2')('GET /wrapper', undefined, key)).status).toBe('ok');
    expect(await client(undefined, '127.0.0.3')('GET /wrapper', undefined, { ...key, ...FORGED })).toMatchObject({
      details: { code: 'ip_mismatch' },
    });
  });

  it('enrols a machine that has no certificate, whose service links and hears of a change', async () => {
    await client(admin)('POST /admin/auth/upload', { auth: scene.openAi.signIn() });
    const machine = scene.machine();
    Object.assign(machine.env, {
      CURL_CA_BUNDLE: servers.cert,
      NO_PROXY: '127.0.0.1,localhost',
      no_proxy: '127.0.0.1,localhost',
    });
    const { command } = (await register('enrolled.test')).installer;
    expect([command, (await machine.shell(command)).stderr]).toEqual([
      expect.stringContaining(url),
      expect.stringContaining('In sync'),
    ]);
    await new HostService(machine).run('linked');
    await client(admin)('POST /admin/agents/store', { content: 'Be brief.' });
    await waitFor('AGENTS.md', () => machine.read('AGENTS.md') === 'Be brief.');
  });
});

it.each([
  [{ TLS_KEY: '' }, 'needs both'],
  [{ TLS_KEY: admin.key }, 'TLS_KEY is not the key of TLS_CERT'],
  [{ TLS_CERT: own.key }, 'TLS_CERT must be a certificate in PEM'],
  [{ ADMIN_CLIENT_CA: '/no/such.pem' }, 'ADMIN_CLIENT_CA cannot be read (ENOENT)'],
  [{ ADMIN_CLIENT_CA: admins.cert, ADMIN_ACCESS_MODE: 'none' }, 'only with ADMIN_ACCESS_MODE=mtls'],
])('does not start on wrong setting %#', async (wrong, message) => {
  const env = { ...(await createServerEnvironment(teardown)), TLS_CERT: own.cert, TLS_KEY: own.key, ...wrong };
  expect(await codexFleet(teardown, env, 'serve').finished).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(message),
  });
});

it('reads a certificate that was saved as UTF-16 with CRLF', async () => {
  const TLS_CERT = join(scratchDir(teardown), 'cert.pem');
  writeFileSync(TLS_CERT, `\ufeff${readFileSync(own.cert, 'utf8').replaceAll('\n', '\r\n')}`, 'utf16le');
  expect((await Scene.start(teardown, { TLS_CERT, TLS_KEY: own.key })).fleet.url).toMatch(/^https:/);
});
