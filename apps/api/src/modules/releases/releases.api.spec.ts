import { Teardown } from '@codex-fleet/testing';
import { sha256 } from '@codex-fleet/util/sha256';
import { spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { EMPTY_RETRIEVE, peerOf, startApi, travel } from '../../../test/start-api';

const teardown = new Teardown();
const clock = new Teardown();
afterAll(teardown.run);
afterEach(clock.run);

let api;
beforeAll(async () => {
  api = await startApi(teardown, { TRUSTED_PROXIES: '127.0.0.1', INSTALL_TOKEN_TTL_SECONDS: '600' });
});

const install = ({ installer }, server = api) => server.anonymous(`GET /install/${installer.token}`);

/** The status, and what a user who pipes the answer to bash sees. */
function asRefusal({ status, text }) {
  const run = spawnSync('bash', { input: text, encoding: 'utf8' });
  return [status, run.status, run.stderr];
}

describe('an install link', () => {
  it("gives a script with the host's values", async () => {
    const host = await api.register({ fqdn: "it's $(here)" });
    const { text, headers } = await install(host);
    expect(text).toContain(`BASE_URL='${api.url}'\nAPI_KEY='${host.key}'\nFQDN='it'\\''s $(here)'\n`);
    expect(headers).toMatchObject({
      'content-type': expect.stringContaining('text/x-shellscript'),
      'cache-control': 'no-store, must-revalidate',
      'x-installer-expires-at': host.installer.expires_at,
    });
  });

  it('works for exactly one of many concurrent fetches', async () => {
    const [host, peer] = [await api.register(), await peerOf(teardown, api)];
    const answers = await Promise.all(Array.from({ length: 40 }, (_, n) => install(host, n % 2 ? api : peer)));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, ...Array(39).fill(410)]);
    expect(answers.filter(({ text }) => text.includes(host.key))).toHaveLength(1);
    expect((await api.actionsOf(host)).filter((action) => action === 'install.token.consume')).toHaveLength(1);
  });

  it('is not spent by a HEAD', async () => {
    const host = await api.register();
    await api.anonymous(`HEAD /install/${host.installer.token}`);
    expect((await install(host)).status).toBe(200);
  });

  it('becomes a script that explains and fails once unknown, replaced, used or expired', async () => {
    const [replaced, used, expired] = [await api.register(), await api.register(), await api.register()];
    await api.register({ fqdn: replaced.fqdn });
    await install(used);
    travel(clock, Date.now() + 600_000);

    expect(asRefusal(await install({ installer: { token: randomUUID() } }))).toEqual([
      404,
      1,
      expect.stringContaining('is unknown'),
    ]);
    expect(asRefusal(await install(replaced))).toEqual([404, 1, expect.stringContaining('replaced')]);
    expect(asRefusal(await install(used))).toEqual([410, 1, expect.stringContaining('has been used')]);
    expect(asRefusal(await install(expired))).toEqual([410, 1, expect.stringContaining('has expired')]);
  });
});

describe('the base URL', () => {
  const register = (headers, server = api) =>
    server.admin('POST /admin/hosts/register', { fqdn: 'base.test' }, headers);

  it('follows a trusted proxy, and stays with the link', async () => {
    const { data } = await register({ 'x-forwarded-host': 'fleet.test:8443', 'x-forwarded-proto': 'https' });
    expect(data.installer.url).toBe(`https://fleet.test:8443/install/${data.installer.token}`);
    expect((await install(data)).text).toContain("BASE_URL='https://fleet.test:8443'");
  });

  it('is PUBLIC_BASE_URL where that is set', async () => {
    const configured = await startApi(teardown, { PUBLIC_BASE_URL: 'https://fleet.test/' });
    const { data } = await register({ host: 'other.test' }, configured);
    expect(data.installer.url).toBe(`https://fleet.test/install/${data.installer.token}`);
  });

  it.each([{ host: 'a$(id).test' }, { host: 'a"b' }, { host: 'a.test/x' }, { 'x-forwarded-proto': 'file' }])(
    'cannot be %j',
    async (headers) => {
      expect(await register(headers)).toMatchObject({
        status: 422,
        body: { message: expect.stringContaining('PUBLIC_BASE_URL') },
      });
    },
  );
});

describe('the wrapper', () => {
  it('matches its metadata, its headers and the hash in /auth', async () => {
    const host = await api.register({ fqdn: 'zoë.test' });
    const { bytes, headers } = await host.call('GET /wrapper/download');
    const digest = sha256(bytes);
    expect((await host.call('GET /wrapper')).data).toMatchObject({
      version: '1.2.3',
      sha256: digest,
      size_bytes: bytes.length,
      url: '/wrapper/download',
    });
    expect(headers).toMatchObject({
      'x-sha256': digest,
      etag: `"${digest}"`,
      'content-length': String(bytes.length),
      'content-disposition': expect.stringContaining('cdx-1.2.3.sh'),
    });
    expect((await host.call('POST /auth', EMPTY_RETRIEVE)).data.versions.wrapper_sha256).toBe(digest);
  });

  it("is the same program for every host, then that host's own settings", async () => {
    const [host, other] = [await api.register(), await api.register()];
    const { text } = await host.call('GET /wrapper/download');
    const program = text.slice(0, text.lastIndexOf('cdx.main('));
    expect(sha256(program)).toBe((await api.anonymous('GET /versions')).data.wrapper_sha256);
    expect([text.includes(host.key), text.includes(other.key)]).toEqual([true, false]);
  });
});

it('reports the highest Codex version that any host has', async () => {
  for (const client_version of ['0.9.0', '0.10.0', '0.10.0-alpha.1', 'unknown']) {
    await (await api.register()).call('POST /auth', { ...EMPTY_RETRIEVE, client_version });
  }
  expect((await api.anonymous('GET /versions')).data.reported_client_version).toBe('0.10.0');
});
