import { apiKeyLogin, chatGptLogin, Teardown } from '@codex-fleet/testing';
import { sha256 } from '@codex-fleet/util/sha256';
import { EMPTY_RETRIEVE, peerOf, startApi } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

let api, host;
beforeEach(async () => {
  api = await startApi(teardown);
  host = await api.register();
});

const at = (nanos) => `2025-01-02T03:04:05.${String(nanos).padStart(9, '0')}Z`;
const loginAt = (nanos) => chatGptLogin({ lastRefresh: at(nanos) });
const retrieve = async (fields = {}) => (await host.call('POST /auth', { ...EMPTY_RETRIEVE, ...fields })).data;
const store = async (auth) => (await host.call('POST /auth', { command: 'store', auth })).data;
const upload = (body, headers?) => api.admin('POST /admin/auth/upload', body, headers);

describe('retrieve', () => {
  it('says missing while the fleet has no login, with every block that wrappers read', async () => {
    const data = await retrieve({ client_version: 'codex-cli 0.72.0', cdx_version: 'v2025.12.13-02' });
    expect(data).toMatchObject({
      status: 'missing',
      action: 'store',
      canonical_digest: null,
      canonical_last_refresh: null,
      api_calls: 1,
      host: {
        fqdn: host.fqdn,
        status: 'active',
        client_version: '0.72.0',
        wrapper_version: '2025.12.13-02',
        api_calls: 1,
      },
      token_usage_month: { total: 0, cost: 0, events: 0 },
      versions: { wrapper_version: '1.2.3', reported_client_version: '0.72.0', runner_enabled: false },
      quota_hard_fail: true,
      quota_limit_percent: 100,
      quota_week_partition: 0,
      cdx_silent: false,
      chatgpt_usage: { primary_window: { used_percent: null }, secondary_window: { used_percent: null } },
    });
    expect(JSON.stringify(data)).not.toContain(host.key);
  });

  it('compares by digest first, then by instant', async () => {
    const { auth, canonical_digest } = await store(loginAt(500));
    const outcome = async (fields) => {
      const data = await retrieve(fields);
      return [data.status, data.auth, data.action];
    };
    expect(await outcome({ digest: canonical_digest, last_refresh: at(900) })).toEqual(['valid', undefined, undefined]);
    expect(await outcome({ digest: null, auth_sha: canonical_digest.toUpperCase() })).toEqual([
      'valid',
      undefined,
      undefined,
    ]);
    expect(await outcome({ last_refresh: at(501) })).toEqual(['upload_required', undefined, 'store']);
    expect(await outcome({ last_refresh: at(500) })).toEqual(['outdated', auth, undefined]);
    expect(await outcome({ last_refresh: '2025-01-02T04:04:05+01:00' })).toEqual(['outdated', auth, undefined]);
  });

  it('names the field that is wrong', async () => {
    for (const [field, value] of [
      ['digest', null],
      ['digest', 'abc'],
      ['last_refresh', null],
      ['last_refresh', 'yesterday'],
      ['last_refresh', '1999-12-31T23:59:59Z'],
      ['last_refresh', new Date(Date.now() + 400_000).toISOString()],
      ['command', 'peek'],
    ]) {
      const { status, body } = await host.call('POST /auth', { ...EMPTY_RETRIEVE, [field]: value });
      expect([status, body.message, Object.keys(body.errors)]).toEqual([422, 'Validation failed', [field]]);
    }
  });

  it('takes versions from the query, and records unknown without any', async () => {
    const { data } = await host.call('POST /auth?client_version=rust-v0.9.0', EMPTY_RETRIEVE);
    expect(data.host).toMatchObject({ client_version: '0.9.0', wrapper_version: 'unknown' });
  });

  it('checks the installation id, where one is given, before the fields', async () => {
    const { installation_id } = (await retrieve()).versions;
    expect((await retrieve({ installation_id })).status).toBe('missing');
    expect(await host.call('POST /auth', { installation_id: 'other' })).toMatchObject({
      status: 403,
      body: { message: 'Installation ID mismatch', details: { code: 'installation_mismatch' } },
    });
  });

  it('never hard-fails a VIP host', async () => {
    host = await api.register({ vip: true });
    expect(await retrieve()).toMatchObject({ quota_hard_fail: false, versions: { quota_hard_fail: true } });
  });

  it('counts and logs every one of many concurrent calls', async () => {
    await Promise.all(Array.from({ length: 50 }, () => retrieve()));
    expect((await api.listed(host)).api_calls).toBe(50);
    expect((await api.actionsOf(host)).filter((action) => action === 'auth.retrieve')).toHaveLength(50);
  });
});

describe('store', () => {
  it('returns the canonical form, whose compact JSON hashes to the digest', async () => {
    const login = { ...loginAt(1), future: { constructor: 'kept', empty: {} } };
    const data = await store(login);
    expect(data).toMatchObject({
      status: 'updated',
      canonical_last_refresh: at(1),
      auth: login,
      runner_applied: false,
    });
    expect(sha256(JSON.stringify(data.auth))).toBe(data.canonical_digest);
  });

  it('orders logins by the nanosecond', async () => {
    const first = await store(loginAt(2));
    expect(await store(loginAt(1))).toMatchObject({ status: 'outdated', auth: first.auth });
    expect(await store(loginAt(2))).toMatchObject({ status: 'unchanged', auth: first.auth });
    expect(await store(first.auth)).toEqual(expect.not.objectContaining({ auth: expect.anything() }));
    expect(await store(loginAt(3))).toMatchObject({ status: 'updated', canonical_last_refresh: at(3) });
  });

  it('takes the login flat in the body, without the fields of the request', async () => {
    const login = loginAt(1);
    const { data } = await host.call('POST /auth', { command: 'store', client_version: '1.0.0', ...login });
    expect(Object.keys(data.auth)).toEqual([...Object.keys(login), 'auths']);
  });

  it('lets the newest of many concurrent stores win', async () => {
    const peer = await peerOf(teardown, api);
    const hosts = await Promise.all([api, peer, api, peer].map((server) => server.register()));
    for (let round = 0; round < 5; round++) {
      const logins = Array.from({ length: 40 }, (_, n) => loginAt(round * 100 + ((n * 17 + round) % 40)));
      const answers = await Promise.all(
        logins.map((auth, n) => hosts[n % 4].call('POST /auth', { command: 'store', auth })),
      );

      expect(answers.filter(({ data }, n) => !(data?.canonical_last_refresh >= logins[n].last_refresh))).toEqual([]);
      expect((await retrieve()).auth).toMatchObject(
        logins.find((login) => login.last_refresh === at(round * 100 + 39)),
      );
      const kept = (await api.rows('SELECT last_refresh FROM auth_versions ORDER BY id')).map(
        (row) => row.last_refresh,
      );
      expect(kept).toEqual(kept.toSorted());
    }
  });

  it("keeps the last 10 versions, and each host's last 3 digests", async () => {
    const digests = [];
    for (let n = 1; n <= 13; n++) digests.unshift((await store(loginAt(n))).canonical_digest);
    expect((await api.rows('SELECT digest FROM auth_versions ORDER BY id DESC')).map((row) => row.digest)).toEqual(
      digests.slice(0, 10),
    );
    expect(await api.listed(host)).toMatchObject({
      recent_digests: digests.slice(0, 3),
      last_refresh: at(13),
      authed: true,
    });
  });

  it('changes nothing when it refuses', async () => {
    const { canonical_digest } = await store(loginAt(1));
    const { status, body } = await host.call('POST /auth', {
      command: 'store',
      auth: { last_refresh: at(2), OPENAI_API_KEY: 'changeme' },
    });
    expect([status, Object.keys(body.errors)]).toEqual([422, ['auth.auths.api.openai.com.token']]);
    expect(await retrieve()).toMatchObject({ canonical_digest });
  });
});

describe('admin upload', () => {
  const multipart = (bytes) => [
    Buffer.concat([
      Buffer.from('--x\r\nContent-Disposition: form-data; name="file"; filename="auth.json"\r\n\r\n'),
      bytes,
      Buffer.from('\r\n--x--\r\n'),
    ]),
    { 'content-type': 'multipart/form-data; boundary=x' },
  ];

  it('takes an object, JSON text, the bare file, or a form file however it was saved', async () => {
    const saved = (login) => `\ufeff${JSON.stringify(login, null, 2).replaceAll('\n', '\r\n')}`;
    const forms = [
      (auth) => [{ auth }],
      (auth) => [{ auth: saved(auth) }],
      (auth) => [saved(auth)],
      (auth) => multipart(Buffer.from(saved(auth))),
      (auth) => multipart(Buffer.from(saved(auth), 'utf16le')),
    ];
    for (const [n, form] of forms.entries()) {
      const login = loginAt(n);
      const { data } = await upload(...form(login));
      expect(data).toMatchObject({ status: 'updated', auth: login });
      expect(Object.keys(data)).toEqual(expect.not.arrayContaining(['host', 'chatgpt_usage']));
    }
  });

  it('says what is wrong with a file', async () => {
    const problem = async (text) => (await upload(...multipart(Buffer.from(text)))).body.errors.auth[0];
    expect(await problem('{"tokens": ')).toContain('is not valid JSON');
    expect(await problem('[]')).toContain('must be a JSON object');
    expect(await problem('')).toContain('holds no credential');
    expect((await upload(...multipart(Buffer.alloc(5 << 20)))).status).toBe(413);
    expect((await upload('--x', { 'content-type': 'multipart/form-data; boundary=x' })).status).toBe(400);
    expect((await upload('--x', { 'content-type': 'multipart/form-data' })).status).toBe(400);
  });

  it('stamps an API-key login, and never a ChatGPT one', async () => {
    expect((await upload({ auth: { ...loginAt(1), last_refresh: undefined } })).status).toBe(422);
    const { data } = await upload({ auth: apiKeyLogin() });
    expect(Date.now() - Date.parse(data.auth.last_refresh)).toBeLessThan(60_000);
  });

  it('follows the same time rule, and marks the hosts that are behind', async () => {
    await store(loginAt(5));
    expect((await upload({ auth: loginAt(4) })).data.status).toBe('outdated');
    expect((await api.listed(host)).auth_outdated).toBe(false);
    await upload({ auth: loginAt(6) });
    expect((await api.listed(host)).auth_outdated).toBe(true);
  });

  it("can be made on a host's behalf", async () => {
    expect((await upload({ auth: loginAt(1), host_id: 999 })).status).toBe(404);
    const { data } = await upload({ auth: loginAt(1), host_id: host.id });
    expect(data.host).toMatchObject({ fqdn: host.fqdn, last_refresh: at(1), api_calls: 0 });
  });
});
