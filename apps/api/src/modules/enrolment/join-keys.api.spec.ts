import { chatGptLogin, Teardown } from '@codex-fleet/testing';
import { EMPTY_RETRIEVE, minutesAhead, peerOf, startApi } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

const makeKey = async (api, fields = {}) => (await api.post('/admin/join-keys', { name: 'ci', ...fields })).join_key;
const tryJoin = (api, { key }, name = 'job') => api.anonymous('POST /join', { name }, { 'x-join-key': key });
const codeOf = async (answer) => (await answer).body.details.code;
const names = async (api, query = '') => (await api.get(`/admin/hosts${query}`)).hosts.map(({ fqdn }) => fqdn);

async function join(api, key, name?) {
  const { fqdn, api_key } = (await tryJoin(api, key, name)).data;
  return { fqdn, call: api.withKey(api_key) };
}

it('shows a key once, and keeps it out of the database, the log and its URL', async () => {
  const api = await startApi(teardown, { LOG_LEVEL: 'debug' });
  const { join_key, command, command_without_key, warning } = await api.post('/admin/join-keys', { name: 'ci' });
  expect(command).toBe(`curl -sSL "${api.url}/join" | CDX_JOIN_KEY=${join_key.key} bash`);
  expect(command_without_key).toBe(`curl -sSL "${api.url}/join" | bash`);
  expect(warning).toContain('AUTH_RUNNER=off');
  await join(api, join_key);
  const seen = [
    await api.rows('SELECT * FROM join_keys'),
    await api.get('/admin/join-keys'),
    await api.get('/admin/logs'),
    api.logs,
  ];
  expect(JSON.stringify(seen)).not.toContain(join_key.key.slice(4));
});

it('holds to its number of uses when machines race on every server', async () => {
  const api = await startApi(teardown);
  const [peer, key] = [await peerOf(teardown, api), await makeKey(api, { max_uses: 12 })];
  const answers = await Promise.all(Array.from({ length: 40 }, (_, index) => tryJoin(index % 2 ? api : peer, key)));
  const joined = answers.flatMap(({ data }) => data ?? []);
  expect(new Set(joined.map(({ fqdn }) => fqdn)).size).toBe(12);
  expect(new Set(joined.map(({ api_key }) => api_key)).size).toBe(12);
  expect(answers.filter(({ status }) => status === 410)).toHaveLength(28);
  expect((await api.get('/admin/join-keys')).join_keys).toMatchObject([{ uses: 12, hosts: 12, state: 'used_up' }]);
});

it('refuses a key that is unknown, expired or revoked, and spends no use on a bad name', async () => {
  const api = await startApi(teardown);
  const [brief, revoked] = [await makeKey(api, { expires_in_hours: 0.5, max_uses: 1 }), await makeKey(api)];
  expect((await tryJoin(api, brief, 'two\nlines')).status).toBe(422);
  expect((await api.get('/admin/join-keys')).join_keys[1]).toMatchObject({ uses: 0, state: 'active' });
  await api.admin(`DELETE /admin/join-keys/${revoked.id}`);
  minutesAhead(teardown, 31);
  expect(await codeOf(tryJoin(api, brief))).toBe('join_key_expired');
  expect(await codeOf(tryJoin(api, revoked))).toBe('join_key_revoked');
  expect(await codeOf(tryJoin(api, { key: 'cfj_0' }))).toBe('join_key_unknown');
  expect((await api.withKey(revoked.key)('GET /wrapper')).status).toBe(401);
  expect(await names(api)).toEqual([]);
});

it('gives a name that is taken a suffix, and nothing of a host that has or had it', async () => {
  const api = await startApi(teardown, { INACTIVITY_WINDOW_DAYS: '1' });
  const [key, pruned] = [await makeKey(api), await api.register({ fqdn: 'pruned' })];
  await pruned.call('POST /mcp/memories/store', { id: 'note', content: 'private' });
  await api.runForDays(2);
  const real = await api.register({ fqdn: 'Box' });
  expect([(await join(api, key, 'box')).fqdn, (await join(api, key, 'BOX')).fqdn]).toEqual(['box-2', 'BOX-3']);
  expect((await real.call('GET /wrapper')).status).toBe(200);

  const namesake = await join(api, key, 'pruned');
  expect(namesake.fqdn).toBe('pruned');
  expect((await namesake.call('POST /mcp/memories/retrieve', { id: 'note' })).text).not.toContain('private');
});

it("gives its hosts no refresh token, and no way to change the fleet's login or documents", async () => {
  const api = await startApi(teardown);
  const host = await join(api, await makeKey(api));
  const newer = () => chatGptLogin();
  expect((await host.call('POST /auth', { command: 'store', auth: newer() })).status).toBe(403);
  expect((await host.call('POST /sync', { offer: newer() })).data.login).toMatchObject({
    offer: 'declined',
    status: 'missing',
  });

  const login = chatGptLogin({ lastRefresh: '2025-01-01T00:00:00Z' });
  await api.post('/admin/auth/upload', { auth: login });
  const given = await host.call('POST /auth', EMPTY_RETRIEVE);
  expect(given.text).toContain(login.tokens.access_token);
  expect(given.text).not.toContain(login.tokens.refresh_token);
  await host.call('POST /auth', { command: 'store', auth: newer() });
  await host.call('POST /sync', { offer: newer() });
  expect(await codeOf(host.call('POST /sync', { offer: newer(), replace: true }))).toBe('joined_host');
  expect(await api.rows('SELECT id FROM auth_versions')).toHaveLength(1);
  expect(await codeOf(host.call('POST /slash-commands/store', { filename: 'a.md', prompt: 'x' }))).toBe('joined_host');

  const [{ id }] = (await api.get('/admin/hosts')).hosts;
  expect((await api.admin(`POST /admin/hosts/${id}/credential-mode`, { mode: 'shared' })).status).toBe(422);
  const trusted = await api.register({ fqdn: host.fqdn });
  expect((await trusted.call('POST /slash-commands/store', { filename: 'a.md', prompt: 'x' })).status).toBe(200);
});

it('lists and counts ephemeral hosts under their key, and removes each after 30 idle minutes', async () => {
  const api = await startApi(teardown);
  await (await api.register({ fqdn: 'real' })).call('POST /sync', {});
  expect((await api.admin('POST /admin/join-keys', { name: 'REAL', ephemeral: true })).status).toBe(409);
  const key = await makeKey(api, { ephemeral: true });
  const [idle, busy] = [await join(api, key), await join(api, key)];
  for (const job of [idle, busy]) await job.call('POST /usage', { id: job.fqdn, input: 5 });
  await busy.call('POST /usage', { id: busy.fqdn, input: 5, model: 'late-model' });

  expect(await names(api, '?page=1')).toEqual(['real']);
  expect(await names(api, `?page=1&join_key=${key.id}`)).toEqual(['job', 'job-2']);
  expect((await api.get('/admin/hosts')).hosts[0]).toMatchObject({ ephemeral: true, allow_roaming_ips: true });
  expect(await api.get('/admin/overview')).toMatchObject({
    totals: { hosts: 1 },
    host_counts: { ephemeral: 2, pending: 0 },
  });
  expect((await api.get('/admin/usage/breakdown?by=host')).rows).toMatchObject([{ name: 'ci', input: 10, events: 2 }]);
  expect((await api.get(`/admin/usage/series?by=host&host_id=-${key.id}`)).series).toMatchObject([{ name: 'ci' }]);
  expect(await api.rows('SELECT host_id FROM usage_host_totals')).toEqual([{ host_id: -key.id }]);

  await api.runFor(25);
  await busy.call('GET /wrapper');
  await api.runFor(6);
  expect((await api.get('/admin/join-keys')).join_keys).toMatchObject([{ hosts: 1, token_usage_month: { input: 10 } }]);
  expect(await names(api)).toEqual(['job-2', 'real']);
});

it("gives no lasting host an ephemeral key's name, under which their usage would be added up", async () => {
  const api = await startApi(teardown);
  await makeKey(api, { ephemeral: true });
  expect((await join(api, await makeKey(api, { name: 'office' }), 'CI')).fqdn).toBe('CI-2');
  expect((await api.admin('POST /admin/hosts/register', { fqdn: 'ci' })).status).toBe(422);
  expect((await api.admin('POST /admin/hosts/1/name', { fqdn: 'ci' })).status).toBe(422);
});

it('leaves the hosts of a revoked key, until it is asked to remove them', async () => {
  const api = await startApi(teardown);
  const [key, other] = [await makeKey(api), await makeKey(api)];
  const [host] = await Promise.all(Array.from({ length: 105 }, () => join(api, key)));
  await join(api, other, 'other');
  expect((await api.admin(`DELETE /admin/join-keys/${key.id}`)).data).toMatchObject({ removed_hosts: 0 });
  expect((await host.call('GET /wrapper')).status).toBe(200);
  expect((await api.admin(`DELETE /admin/join-keys/${key.id}?remove_hosts=1`)).data.removed_hosts).toBe(105);
  expect(await codeOf(host.call('GET /wrapper'))).toBe('key_revoked');
  expect(await names(api)).toEqual(['other']);
  expect((await api.admin('DELETE /admin/join-keys/99')).status).toBe(404);
});

it('blocks an address for guesses only, and limits joins apart from its other calls', async () => {
  const api = await startApi(teardown, { RATE_LIMIT_GLOBAL_PER_MINUTE: '5', RATE_LIMIT_AUTH_FAIL_COUNT: '2' });
  const [key, revoked] = [await makeKey(api), await makeKey(api)];
  await api.admin(`DELETE /admin/join-keys/${revoked.id}`);
  const statuses = async (count, tried) => {
    const all = [];
    while (all.length < count) all.push((await tryJoin(api, tried)).status);
    return all;
  };
  expect(await statuses(4, revoked)).toEqual([410, 410, 410, 410]);
  expect(await statuses(3, { key: 'guess' })).toEqual([401, 401, 429]);
  expect(await statuses(47, key)).toEqual([...Array(46).fill(200), 429]);
});
