import { apiKeyLogin, chatGptLogin, FakeService, Teardown } from '@codex-fleet/testing';
import { sha256 } from '@codex-fleet/util/sha256';
import { EMPTY_RETRIEVE, minutesAhead, startApi } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

const on = (day, options = {}) => chatGptLogin({ lastRefresh: `2025-01-0${day}T00:00:00Z`, ...options });
const digestOf = (auth) => sha256(JSON.stringify(auth));

let api, host, login;
beforeEach(async () => {
  const runner = await FakeService.start(teardown, { body: { status: 'ok' } });
  api = await startApi(teardown, { AUTH_RUNNER: 'embedded', AUTH_RUNNER_URL: runner.url });
  host = await api.register();
  login = on(5);
  const { refresh_token } = login.tokens;
  await api.post('/admin/auth/upload', {
    auth: { ...login, stray: refresh_token, tokens: { ...login.tokens, login_owner_id: 'owner', copy: refresh_token } },
  });
});

const sync = async (body = {}, caller = host) => (await caller.call('POST /sync', body)).data;
const fleetLogin = async () => (await (await api.register()).call('POST /auth', EMPTY_RETRIEVE)).data.auth;

describe('credential modes', () => {
  it('gives a host the whole login until its first /sync, and after that no route gives it the refresh token', async () => {
    expect((await host.call('POST /auth', EMPTY_RETRIEVE)).text).toContain(login.tokens.refresh_token);
    expect((await api.get('/admin/login')).shared_hosts).toEqual([{ id: host.id, fqdn: host.fqdn }]);

    const { login: synced, host: info } = await sync();
    expect([info.credential_mode, synced.auth.auth_mode]).toEqual(['brokered', 'chatgptAuthTokens']);
    expect(synced.auth.tokens).toEqual({ ...login.tokens, refresh_token: '' });

    const rotated = await api.register({ fqdn: host.fqdn });
    const answers = [
      await rotated.call('POST /auth', EMPTY_RETRIEVE),
      await rotated.call('POST /auth', { command: 'store', auth: on(1) }),
      await rotated.call('POST /auth', { command: 'store', auth: on(5) }),
      await rotated.call('POST /auth', { command: 'store', auth: synced.auth }),
      await rotated.call('POST /sync', { offer: on(1), purpose: 'renewal' }),
      await api.admin(`GET /admin/hosts/${host.id}/auth?include_body=1`),
    ];
    expect(answers.map(({ status, text }) => [status, text.includes(login.tokens.refresh_token)])).toEqual(
      Array(6).fill([200, false]),
    );
    expect((await api.get('/admin/login')).shared_hosts).toEqual([]);
  });

  it('lets an older wrapper on a brokered host reach `valid`', async () => {
    const { auth } = (await sync()).login;
    const { data } = await host.call('POST /auth', { last_refresh: auth.last_refresh, digest: digestOf(auth) });
    expect(data).toMatchObject({ status: 'valid', canonical_digest: digestOf(auth) });
    expect(await api.listed(host)).toMatchObject({ auth_outdated: false, credential_mode: 'brokered' });
  });

  it("keeps an admin's choice of shared, until the fleet refuses shared hosts", async () => {
    await sync();
    await api.post(`/admin/hosts/${host.id}/credential-mode`, { mode: 'shared' });
    expect((await sync()).login.auth.tokens.refresh_token).toBe(login.tokens.refresh_token);

    await api.post('/admin/login/policy', { refuse_shared: true });
    expect([(await sync()).login.auth.tokens.refresh_token, (await fleetLogin()).tokens.refresh_token]).toEqual([
      '',
      '',
    ]);
    expect((await api.admin(`POST /admin/hosts/${host.id}/credential-mode`, { mode: 'shared' })).status).toBe(422);
  });

  it('leaves hosts shared while the runner is off', async () => {
    api = await startApi(teardown);
    host = await api.register();
    await api.post('/admin/auth/upload', { auth: login });
    expect(await sync()).toMatchObject({
      host: { credential_mode: 'shared' },
      login: { auth: login, next_refresh_at: null },
    });
    expect((await api.admin(`POST /admin/hosts/${host.id}/credential-mode`, { mode: 'brokered' })).status).toBe(422);
    expect((await api.admin('POST /admin/login/policy', { refuse_shared: true })).status).toBe(422);
  });

  it('never lets an access-only copy replace the login, whoever sends it and however it is dated', async () => {
    const copy = { ...(await sync()).login.auth, last_refresh: new Date().toISOString() };
    const shared = await api.register();
    for (const auth of [
      copy,
      { ...copy, auth_mode: 'chatgpt' },
      { last_refresh: copy.last_refresh, auths: copy.auths },
    ]) {
      await shared.call('POST /auth', { command: 'store', auth });
      await sync({ offer: auth, replace: true });
      expect((await api.post('/admin/auth/upload', { auth })).warning).toContain('no refresh token');
    }
    expect((await fleetLogin()).tokens).toMatchObject(login.tokens);
  });
});

describe('a login on offer', () => {
  it.each([
    ['taken', 'newer, of the same account', () => on(6)],
    ['held', 'the very login that the fleet has', () => login],
    ['declined', 'older', () => on(4)],
    ['declined', "a colleague's", () => on(6, { user: 'colleague' })],
    ['declined', 'an API key', apiKeyLogin],
  ])('is %s if it is %s', async (result, _name, make) => {
    const offer = make();
    expect((await sync({ offer })).login.offer).toBe(result);
    expect((await fleetLogin()).tokens).toMatchObject((result === 'taken' ? offer : login).tokens);
  });

  it('replaces the login on purpose, but only from a secure host', async () => {
    const offer = on(1, { account: 'other' });
    const insecure = await api.register({ secure: false });
    expect((await insecure.call('POST /sync', { offer, replace: true })).status).toBe(403);
    expect((await sync({ offer, replace: true })).login).toMatchObject({
      offer: 'taken',
      auth: { tokens: { account_id: 'other' } },
    });
    expect((await fleetLogin()).tokens).toEqual(offer.tokens);
  });
});

it('sends everything to a host that holds nothing, and then only what has changed', async () => {
  await api.post('/admin/agents/store', { content: 'Be brief.' });
  await api.post('/admin/config/store', { settings: { model: 'gpt-5.5' } });
  for (const filename of ['a.md', 'b.md', 'constructor'])
    await api.post('/admin/slash-commands/store', { filename, prompt: filename });
  const first = await sync();
  const { agents, config, slash_commands } = first.documents;
  expect([agents.content, config.content, slash_commands.changed.map(({ prompt }) => prompt)]).toEqual([
    'Be brief.',
    expect.stringContaining(host.key),
    ['a.md', 'b.md', 'constructor'],
  ]);
  expect(first).toMatchObject({
    quota_hard_fail: true,
    chatgpt_usage: { primary_window: {} },
    versions: { runner_enabled: true },
  });

  const held = {
    auth_digest: digestOf(first.login.auth),
    agents_sha256: agents.sha256,
    config_sha256: config.sha256,
    slash_commands: Object.fromEntries(slash_commands.changed.map((command) => [command.filename, command.sha256])),
  };
  expect((await host.call('POST /sync', held)).text).not.toMatch(/"(auth|content|prompt)":/);

  await api.post('/admin/slash-commands/store', { filename: 'a.md', prompt: 'new' });
  await api.admin('DELETE /admin/slash-commands/b.md');
  await api.post(`/admin/hosts/${host.id}/model`, { model_override: 'gpt-6-sol' });
  expect((await sync(held)).documents).toMatchObject({
    agents: { status: 'unchanged' },
    config: { status: 'updated', content: expect.stringContaining('gpt-6-sol') },
    slash_commands: { changed: [{ filename: 'a.md', prompt: 'new' }], removed: ['b.md'] },
  });
});

it('counts as /auth, but only a launch holds a window open, and a renewal counts as nothing', async () => {
  host = await api.register({ secure: false });
  minutesAhead(teardown, 25);
  const after = async (purpose) => {
    await sync({ purpose, client_version: 'codex-cli 0.177.3' });
    const { api_calls, insecure_enabled_until } = await api.listed(host);
    return [api_calls, Math.round((Date.parse(insecure_enabled_until) - Date.now()) / 60_000)];
  };
  expect([await after('renewal'), await after('background'), await after('launch')]).toEqual([
    [0, 5],
    [1, 5],
    [2, 10],
  ]);
  expect((await api.listed(host)).client_version).toBe('0.177.3');

  await api.post(`/admin/hosts/${host.id}/insecure/disable`);
  expect((await host.call('POST /sync', { purpose: 'renewal' })).status).toBe(403);
});

it.each([{ purpose: 'other' }, { auth_digest: 'x' }, { offer: 'text' }, { offer: {} }, { slash_commands: { a: 1 } }])(
  'refuses %j',
  async (body) => {
    expect((await host.call('POST /sync', body)).status).toBe(422);
  },
);
