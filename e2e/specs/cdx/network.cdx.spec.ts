import { Authority, closeServer, listenOnLoopback, Teardown } from '@codex-fleet/testing';
import { readFileSync, rmSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { connect } from 'node:net';
import { join } from 'node:path';
import { Scene } from '../../src/scene';

const teardown = new Teardown();
afterAll(teardown.run);

let scene, caFile, tlsPort, proxyUrl;
const proxied = [];

const toFleet = (incoming, response) => {
  const { pathname: path } = new URL(incoming.url, 'http://fleet.test');
  const headers = { ...incoming.headers, 'x-forwarded-proto': incoming.socket.encrypted ? 'https' : 'http' };
  incoming.pipe(
    request(scene.fleet.url, { method: incoming.method, path, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    ),
  );
};

beforeAll(async () => {
  scene = await Scene.start(teardown, { TRUSTED_PROXIES: '127.0.0.1' });
  await scene.upload(scene.openAi.signIn());

  const authority = new Authority(teardown);
  caFile = authority.cert;
  const { key, cert } = authority.issue('fleet.test', 'DNS:fleet.test,IP:127.0.0.1');
  const tls = createTlsServer({ key: readFileSync(key), cert: readFileSync(cert) }, toFleet);
  tlsPort = Number(new URL(await listenOnLoopback(tls)).port);

  // Whatever it is asked for, it leads to the fleet. No name is ever looked up.
  const proxy = createServer((incoming, response) => {
    proxied.push(incoming.url);
    toFleet(incoming, response);
  }).on('connect', ({ url }, socket) => {
    proxied.push(url);
    teardown.add(() => socket.destroy());
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    const onward = connect(tlsPort, '127.0.0.1').on('error', () => socket.destroy());
    socket
      .on('error', () => onward.destroy())
      .pipe(onward)
      .pipe(socket);
  });
  proxyUrl = await listenOnLoopback(proxy);
  teardown.add(() => Promise.all([tls, proxy].map(closeServer)));
});

async function enrolAt(baseUrl, env) {
  const { host, protocol } = new URL(baseUrl);
  const headers = { 'x-forwarded-host': host, 'x-forwarded-proto': protocol.slice(0, -1) };
  const { data } = await scene.fleet.admin('POST /admin/hosts/register', { fqdn: host + protocol }, headers);
  const machine = scene.machine();
  Object.assign(machine.env, env);
  expect((await machine.shell(data.installer.command)).stderr).toContain('In sync with the fleet');
  return machine;
}

it('trusts the private authority that it was installed with, and no other', async () => {
  const machine = await enrolAt(`https://127.0.0.1:${tlsPort}`, { CURL_CA_BUNDLE: caFile });
  delete machine.env.CURL_CA_BUNDLE;
  expect((await machine.cdx('sync')).code).toBe(0);

  rmSync(join(machine.home, '.local/share/cdx/ca.pem'));
  expect(await machine.cdx('--doctor')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/unable to verify the first certificate[^]*CDX_CA_FILE/),
  });
  machine.env.CDX_CA_FILE = caFile;
  expect((await machine.cdx('sync')).code).toBe(0);
});

it('lets plain Codex, which does not trust that authority, reach the memories', async () => {
  await scene.set('config/store', { settings: {} });
  const machine = await enrolAt(`https://127.0.0.1:${tlsPort}`, { CURL_CA_BUNDLE: caFile });
  scene.openAi.script({ tool: { server: 'cdx', name: 'memory_store', arguments: { content: 'behind TLS' } } });
  await machine.shell('codex exec --skip-git-repo-check hello');
  expect((await scene.fleet.admin('GET /admin/mcp/memories')).data.matches).toMatchObject([{ content: 'behind TLS' }]);
});

it("skips the certificate's check where an admin says so, and stops only once it can do without", async () => {
  const machine = await enrolAt(`https://127.0.0.1:${tlsPort}`, { CURL_CA_BUNDLE: caFile });
  const [{ id }] = (await scene.fleet.admin('GET /admin/hosts')).data.hosts;
  await scene.set(`hosts/${id}/tls-checks`, { skip: true });
  await machine.cdx('sync');
  rmSync(join(machine.home, '.local/share/cdx/ca.pem'));
  expect(await machine.cdx('sync')).toMatchObject({ code: 0, stderr: expect.stringContaining('is not checked') });

  await scene.set(`hosts/${id}/tls-checks`, { skip: false });
  expect((await machine.cdx('sync')).stderr).toContain('unable to verify');
  expect((await machine.exec('hello')).code).toBe(0);
});

it.each([
  ['http', 'http://fleet.test/sync'],
  ['https', 'fleet.test:443'],
])('goes through the proxy for %s', async (protocol, asked) => {
  const variable = `${protocol}_proxy`;
  const machine = await enrolAt(`${protocol}://fleet.test`, { [variable]: proxyUrl, CURL_CA_BUNDLE: caFile });
  proxied.length = 0;
  expect([(await machine.cdx('sync')).code, proxied]).toEqual([0, [asked]]);

  machine.env[variable] = 'socks5://user:hunter2@127.0.0.1:1';
  const { stderr } = await machine.cdx('sync');
  expect([stderr.includes('not an http:// or https:// URL'), stderr.includes('hunter2')]).toEqual([true, false]);
});
