import { chatGptLogin, createServerEnvironment, FakeOpenAi, runnerEnvironment, Teardown } from '@codex-fleet/testing';
import { sha256 } from '@codex-fleet/util/sha256';
import { parseToml } from '@codex-fleet/util/toml';
import { existsSync, writeFileSync } from 'node:fs';
import { createPhpFleet, phpTime } from '../../../test/php-fleet';
import { BUILD, EMPTY_RETRIEVE, startApiOn } from '../../../test/start-api';
import { Config } from '../../platform/config/config';
import { importFleet } from './import-fleet';

const teardown = new Teardown();
afterEach(teardown.run);

const DAY = 86_400_000;
const asStored = (login) =>
  JSON.stringify({ ...login, auths: { 'api.openai.com': { token: login.tokens.access_token, token_type: 'bearer' } } });
const loginAt = (millis) => chatGptLogin({ lastRefresh: new Date(millis).toISOString() });
const changesIn = ({ tables }) =>
  Object.fromEntries(
    tables.flatMap(({ name, imported, removed, kept }) =>
      imported + removed + kept ? [[name, [imported, removed, kept]]] : [],
    ),
  );

let php, env;
const runImport = (dryRun = false, overrides = {}) =>
  importFleet(new Config({ ...env, ...overrides }), { envFile: php.envFile, build: BUILD, dryRun }, () => undefined);
async function prepare(overrides = {}) {
  php = await createPhpFleet(teardown);
  env = { ...(await createServerEnvironment(teardown)), ...overrides };
}

describe.each([
  ['SQLite', { DATABASE_URL: undefined }],
  ['MySQL', {}],
])('into %s', (_name, overrides) => {
  beforeEach(() => prepare(overrides));

  it('keeps keys, login, documents, memories, settings and history, and never writes to the source', async () => {
    // PHP escapes U+2028, so this is not what JSON.stringify would make of it.
    const stored = asStored({ ...loginAt(Date.now() - DAY), note: '\u2028' }).replace('\u2028', '\\u2028');
    const longAgo = phpTime(Date.now() - 200 * DAY);
    const web = await php.addHost('Web.test', {
      id: 7,
      vip: 1,
      ip: '127.0.0.1',
      model_override: 'gpt-5.5',
      auth_digest: sha256(stored),
      updated_at: longAgo,
    });
    await php.addHost('old.test', { api_key: 'key-in-clear', api_key_hash: null, api_key_enc: null });
    const hashed = await php.addHost('hash.test', {
      api_key_enc: null,
      secure: 0,
      insecure_enabled_until: '2099-01-02 03:04:05',
    });
    const off = await php.addHost('off.test', { status: 'disabled' });
    await php.set('canonical_payload_id', await php.addLogin(stored));
    await php.addLogin(asStored(loginAt(Date.now())));
    for (const [name, value] of Object.entries({
      quota_hard_fail: '0',
      quota_limit_percent: '80',
      client_version_lock: '0.72.0',
    }))
      await php.set(name, value);
    await php.add('host_users', {
      host_id: 7,
      username: 'zoë',
      hostname: 'web',
      first_seen: longAgo,
      last_seen: longAgo,
    });
    for (const body of ['First', 'Zweite 🙂']) await php.add('agents_documents', { body });
    await php.add('client_config_documents', { body: 'model = "a"\n', settings: null });
    await php.add('client_config_documents', { body: 'model = "b"\n[[[', settings: '{"model":"b","features":[]}' });
    await php.add('slash_commands', {
      filename: 'review.md',
      prompt: 'Review',
      description: 'Looks',
      source_host_id: 7,
    });
    await php.add('slash_commands', { filename: 'gone.md', prompt: 'Gone', deleted_at: longAgo });
    await php.add('mcp_memories', {
      host_id: 7,
      memory_key: 'Note',
      content: 'Pin the kernel',
      tags: '["Ops"]',
      metadata: '{"a":1}',
    });
    await php.add('mcp_memories', { host_id: 7, memory_key: 'deleted', content: 'kernel', deleted_at: longAgo });
    const tokens = { total: 1500, input_tokens: 1000, output_tokens: 500, cached_tokens: 4000, cost: 0.00675 };
    const ingest_id = await php.add('token_usage_ingests', { id: 40, host_id: 7, entries: 1, ...tokens });
    await php.add('token_usages', { host_id: 7, ingest_id, ...tokens });
    await php.add('token_usages', { host_id: null, ...tokens, cost: 1, created_at: longAgo });
    const week = { secondary_used_percent: 42, secondary_limit_seconds: 604_800, secondary_reset_after_seconds: 9000 };
    await php.add('chatgpt_usage_snapshots', { status: 'ok', plan_type: 'pro', ...week, fetched_at: phpTime() });
    await php.add('chatgpt_usage_snapshots', { status: 'error' });
    await php.add('logs', {
      host_id: 7,
      action: 'register',
      details: '{"fqdn":"Web.test","token":"planted"}',
      created_at: longAgo,
    });
    await php.add('mcp_access_logs', { host_id: 7, method: 'tools/list', success: 1 });
    const before = await php.checksum();

    const rehearsal = await runImport(true);
    expect(existsSync(env.DATA_DIR)).toBe(false);
    const report = await runImport();
    expect(report).toEqual(rehearsal);
    expect(
      Object.fromEntries(
        report.tables.filter(({ rows }) => rows).map(({ name, rows, imported }) => [name, `${imported}/${rows}`]),
      ),
    ).toEqual({
      ...{
        hosts: '3/4',
        host_users: '1/1',
        auth_payloads: '1/2',
        versions: '3/4',
        agents_documents: '2/2',
        client_config_documents: '2/2',
      },
      ...{
        slash_commands: '2/2',
        mcp_memories: '1/2',
        token_usage_ingests: '1/1',
        token_usages: '2/2',
        chatgpt_usage_snapshots: '1/2',
        logs: '1/1',
        mcp_access_logs: '1/1',
      },
    });
    expect(report.notes).toEqual([
      expect.stringContaining('off.test is disabled'),
      expect.stringContaining('cannot be undone: 3'),
      expect.stringContaining('LOG_RETENTION_DAYS=0'),
    ]);
    expect(changesIn(await runImport())).toEqual({});
    expect(await php.checksum()).toEqual(before);

    const api = await startApiOn(teardown, env);
    await api.tick();
    const call = api.withKey(web.key);
    expect(
      (await call('POST /auth', { ...EMPTY_RETRIEVE, digest: sha256(stored), installation_id: php.installationId }))
        .data,
    ).toMatchObject({
      status: 'valid',
      host: { fqdn: 'Web.test', vip: true, api_calls: 2 },
      token_usage_month: { input: 1000, cost: 0.00675 },
      versions: { quota_hard_fail: false, quota_limit_percent: 80, client_version: '0.72.0' },
      chatgpt_usage: { secondary_window: { used_percent: 42 } },
    });
    for (const key of ['key-in-clear', hashed.key])
      expect((await api.withKey(key)('GET /wrapper/download')).text).toContain(`"apiKey":"${key}"`);
    for (const key of [sha256(web.key), sha256(hashed.key), off.key])
      expect((await api.withKey(key)('GET /wrapper')).status).toBe(401);
    expect((await call('POST /agents/retrieve', { sha256: sha256('Zweite 🙂') })).data.status).toBe('unchanged');
    expect(parseToml((await call('POST /config/retrieve')).data.content).model).toBe('gpt-5.5');
    expect((await call('GET /slash-commands')).data.commands).toMatchObject([
      { filename: 'gone.md', deleted_at: longAgo },
      { description: 'Looks', deleted_at: null },
    ]);
    expect((await call('POST /mcp/memories/search', { query: 'kernel', tags: ['ops'] })).data.matches).toMatchObject([
      { id: 'Note', metadata: { a: 1 } },
    ]);
    expect((await api.get('/admin/config')).settings.model).toBe('b');
    expect((await api.get('/admin/agents/history')).versions).toHaveLength(2);
    expect((await api.get('/admin/hosts/7/details')).host).toMatchObject({
      users: [{ username: 'zoë' }],
      token_usage: { ingest_id: 40 },
    });
    expect((await api.get('/admin/usage/breakdown')).rows).toMatchObject([
      { name: 'removed hosts', cost: 1 },
      { name: 'Web.test', cached: 4000 },
    ]);
    expect((await api.get('/admin/logs?action=register')).logs).toMatchObject([
      { host_id: 7, details: '{"fqdn":"Web.test","token":"[removed]"}' },
    ]);
    expect((await api.get('/admin/mcp/logs')).logs).toMatchObject([{ host_fqdn: 'Web.test', success: true }]);
  });

  it('takes only what is new when run again, and keeps what has changed here', async () => {
    const [moved, rotated, deleted, removedHere] = [
      await php.addHost('moved'),
      await php.addHost('rotated'),
      await php.addHost('deleted'),
      await php.addHost('removed'),
    ];
    await php.addLogin(asStored(loginAt(Date.now() - 3 * DAY)));
    await php.add('agents_documents', { body: 'Old' });
    await php.add('slash_commands', { filename: 'a.md', prompt: 'Old' });
    await php.add('mcp_memories', { host_id: moved.id, memory_key: 'n', content: 'Stays' });
    await php.set('cdx_silent', '1');
    const report = async (input_tokens) =>
      php.add('token_usages', {
        host_id: rotated.id,
        input_tokens,
        cost: 0,
        ingest_id: await php.add('token_usage_ingests', { host_id: rotated.id, input_tokens }),
      });
    await report(1);
    await runImport();

    let api = await startApiOn(teardown, env);
    const newest = loginAt(Date.now() - DAY);
    await api.withKey(moved.key)('POST /auth', { command: 'store', auth: newest });
    await api.withKey(moved.key)('POST /usage', { input: 20 });
    await api.post('/admin/agents/store', { content: 'Edited here' });
    await api.admin(`DELETE /admin/hosts/${removedHere.id}`);
    const own = await api.register();

    const added = await php.addHost('added');
    await php.query('UPDATE hosts SET ? WHERE id = ?', php.keyColumns('the-new-key'), rotated.id);
    await php.query('DELETE FROM hosts WHERE id IN (?)', [moved.id, deleted.id]);
    await php.query('DELETE FROM mcp_memories');
    await php.addLogin(asStored(loginAt(Date.now() - 2 * DAY)));
    await php.add('agents_documents', { body: 'Edited there' });
    await php.query("UPDATE slash_commands SET prompt = 'New'");
    await php.set('cdx_silent', '0');
    await report(300);

    const rehearsal = await runImport(true);
    await expect(runImport()).rejects.toThrow(/Stop (it|every server) first/);
    await api.stop();
    expect(await runImport()).toEqual(rehearsal);
    expect(changesIn(rehearsal)).toEqual({
      ...{ hosts: [2, 1, 2], auth_payloads: [0, 0, 1], versions: [1, 0, 0], agents_documents: [0, 0, 1] },
      ...{ slash_commands: [1, 0, 0], token_usage_ingests: [1, 0, 0], token_usages: [1, 0, 0] },
    });

    api = await startApiOn(teardown, env);
    const keys = [moved.key, own.key, added.key, 'the-new-key', rotated.key, deleted.key, removedHere.key];
    expect(await Promise.all(keys.map(async (key) => (await api.withKey(key)('GET /wrapper')).status))).toEqual([
      200, 200, 200, 200, 401, 401, 401,
    ]);
    expect((await api.withKey(moved.key)('POST /auth', EMPTY_RETRIEVE)).data).toMatchObject({
      auth: { tokens: newest.tokens },
      cdx_silent: false,
    });
    expect((await api.withKey(moved.key)('POST /mcp/memories/retrieve', { id: 'n' })).data.status).toBe('found');
    expect([(await api.get('/admin/agents')).content, (await api.get('/admin/slash-commands/a.md')).prompt]).toEqual([
      'Edited here',
      'New',
    ]);
    const [{ usages }, { items }] = [await api.get('/admin/usage'), await api.get('/admin/usage/ingests')];
    expect(usages.map(({ ingest_id, input }) => [ingest_id, input])).toEqual(items.map(({ id, input }) => [id, input]));
    expect((await api.get('/admin/overview')).tokens.input).toBe(321);
  });
});

it('does not refresh the imported login, nor its successor, until an admin confirms', async () => {
  const openAi = await FakeOpenAi.start(teardown);
  await prepare({ ...runnerEnvironment(teardown, openAi), DATABASE_URL: undefined });
  const host = await php.addHost('a.test');
  await php.addLogin(asStored(openAi.signIn({ expiresIn: -60, lastRefresh: phpTime(Date.now() - DAY) })));
  expect((await runImport()).loginIsHeld).toBe(true);
  const api = await startApiOn(teardown, env);
  const successor = openAi.signIn({ expiresIn: -60 });
  const sourceAfterEveryUrge = async () => {
    await api.withKey(host.key)('POST /sync');
    await api.runRefresher();
    await api.post('/admin/runner/run', { refresh: true });
    await api.settle();
    const { state, login } = await api.get('/admin/login');
    return [state, login.source];
  };
  expect(await sourceAfterEveryUrge()).toEqual(['unconfirmed', 'import']);
  await api.withKey(host.key)('POST /auth', { command: 'store', auth: successor });
  expect(await sourceAfterEveryUrge()).toEqual(['unconfirmed', 'host']);
  expect(await api.rows("SELECT * FROM refresh_tokens WHERE state <> 'superseded'")).toEqual([]);
  expect((await api.withKey(host.key)('POST /sync')).data.login.message).toContain('An admin must confirm it');

  await api.post('/admin/login/confirm');
  await api.runRefresher();
  expect(await api.get('/admin/login')).toMatchObject({ state: 'ok', login: { source: 'refresh' } });
});

it('brings back a host that was pruned here while it still called the old server', async () => {
  await prepare({ DATABASE_URL: undefined });
  const [idle, removed] = [await php.addHost('idle.test'), await php.addHost('removed.test')];
  await php.add('mcp_memories', { host_id: idle.id, memory_key: 'n', content: 'Old' });
  await runImport();
  let api = await startApiOn(teardown, env);
  await api.admin(`DELETE /admin/hosts/${removed.id}`);
  await api.runForDays(61);
  await api.tick();
  expect(await api.rows('SELECT id FROM hosts')).toEqual([]);
  await api.stop();

  await php.query('UPDATE hosts SET updated_at = ?', phpTime());
  await php.query("UPDATE mcp_memories SET content = 'New'");
  expect((await runImport()).notes).toContain('removed.test was removed here, so its key will not work.');
  api = await startApiOn(teardown, env);
  const statusOf = async ({ key }) => (await api.withKey(key)('GET /wrapper')).status;
  expect([await statusOf(idle), await statusOf(removed)]).toEqual([200, 401]);
  expect((await api.get('/admin/mcp/memories')).matches).toMatchObject([{ host: 'idle.test', content: 'New' }]);
});

it.each([
  ['an upload for another account', (api, auth) => api.post('/admin/auth/upload', { auth }), 'other-account'],
  ['cdx login', async (api, offer) => (await api.register()).call('POST /sync', { offer, replace: true }), undefined],
])('never replaces a login that was chosen here by %s', async (_name, choose, account) => {
  await prepare({ DATABASE_URL: undefined });
  await php.addLogin(asStored(loginAt(Date.now() - 3 * DAY)));
  await runImport();
  const api = await startApiOn(teardown, env);
  await choose(api, chatGptLogin({ lastRefresh: new Date(Date.now() - 2 * DAY).toISOString(), account }));
  await api.stop();
  await php.addLogin(asStored(loginAt(Date.now() - DAY)));
  expect(changesIn(await runImport())).toEqual({ auth_payloads: [0, 0, 1] });
});

it('builds an old login from its entries, and dates one that has a loose date', async () => {
  await prepare({ DATABASE_URL: undefined });
  const host = await php.addHost('a.test');
  const payload_id = await php.add('auth_payloads', {
    last_refresh: 'yesterday',
    created_at: '2025-01-02T03:04:05+00:00',
  });
  await php.add('auth_entries', {
    payload_id,
    target: 'api.openai.com',
    token: php.seal('sk-0123456789'),
    organization: 'org',
    meta: '{"n":1}',
  });
  await runImport();
  expect((await (await startApiOn(teardown, env)).withKey(host.key)('POST /auth', EMPTY_RETRIEVE)).data.auth).toEqual({
    last_refresh: '2025-01-02T03:04:05.000Z',
    auths: { 'api.openai.com': { n: 1, organization: 'org', token: 'sk-0123456789', token_type: 'bearer' } },
  });
});

it('names what is wrong, and leaves both databases as they were', async () => {
  await prepare();
  await php.addHost('first', { api_key: 'in-clear', api_key_enc: null });
  await php.addHost('second');
  const before = await php.checksum();
  await expect(startApiOn(teardown, { ...env, DATABASE_URL: php.url })).rejects.toThrow('run "codex-fleet import"');
  await expect(runImport(false, { DATABASE_URL: php.url })).rejects.toThrow('database of a PHP fleet server');
  await expect(runImport(false, { IMPORT_DATABASE_URL: env.DATABASE_URL })).rejects.toThrow('There is no PHP fleet');
  const withKey = (key) => writeFileSync(php.envFile, `${php.envText}AUTH_ENCRYPTION_KEY=${key}\n`);
  writeFileSync(php.envFile, `${php.envText}DB_PORT=1\n`);
  await expect(runImport()).rejects.toThrow(/ECONNREFUSED.*set IMPORT_DATABASE_URL/s);
  withKey('');
  await expect(runImport()).rejects.toThrow('has no AUTH_ENCRYPTION_KEY');
  withKey('A'.repeat(43));
  await expect(runImport()).rejects.toThrow('does not open api_key_enc in row 2 of hosts');
  expect(await php.checksum()).toEqual(before);

  writeFileSync(php.envFile, php.envText);
  expect(changesIn(await runImport())).toEqual({ hosts: [2, 0, 0] });
  withKey('A'.repeat(43));
  await expect(runImport()).rejects.toThrow('two cannot be merged');
});
