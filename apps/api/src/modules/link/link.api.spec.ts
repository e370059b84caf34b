import { chatGptLogin, Teardown, waitFor } from '@codex-fleet/testing';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { WebSocket } from 'ws';
import { minutesAhead, peerOf, startApi, startApiOn } from '../../../test/start-api';
import { LinksService, MAX_LINKS_PER_HOST } from './links.service';

const teardown = new Teardown();
afterEach(teardown.run);

async function link({ url }, { key }, options = {}) {
  const socket = new WebSocket(`${url}/link`, { headers: { 'x-api-key': key }, ...options });
  teardown.add(() => socket.terminate());
  const states = [];
  socket.on('message', (data) => states.push(JSON.parse(data)));
  const closed = new Promise((resolve) => socket.on('close', resolve));
  await once(socket, 'message');
  /** Resolves to the first state with another revision than the one before the change. */
  const after = async (change) => {
    const { revision } = states.at(-1);
    await change();
    return waitFor('a new revision', () => states.at(-1).revision !== revision && states.at(-1));
  };
  return { socket, states, closed, after };
}

const serviceOf = async (api, host) => (await api.listed(host)).service;

it('tells a host on one server of each change that is made on another, and of no other host', async () => {
  const api = await startApi(teardown);
  const [peer, host, other] = [await peerOf(teardown, api), await api.register(), await api.register()];
  const [own, others] = [await link(peer, host), await link(peer, other)];
  await own.after(() => api.post(`/admin/hosts/${host.id}/model`, { model_override: 'm' }));
  await own.after(() => api.post(`/admin/hosts/${host.id}/name`, { fqdn: 'renamed' }));
  expect(new Set(others.states.map(({ revision }) => revision)).size).toBe(1);

  const login = chatGptLogin();
  for (const [path, body] of [
    ['agents/store', { content: 'Be brief.' }],
    ['config/store', { settings: { model: 'gpt-5.5' } }],
    ['slash-commands/store', { filename: 'a.md', prompt: 'a' }],
    ['auth/upload', { auth: login }],
    ['codex-version', { selection: '0.150.0' }],
    ['quota-mode', { hard_fail: false }],
    ['prices', { model: 'own', input: 1, output: 2 }],
    ['addresses/move', { to: 'https://127.0.0.1:1' }],
  ])
    await own.after(() => api.post(`/admin/${path}`, body));
  expect(JSON.stringify(own.states)).not.toContain(login.tokens.access_token);
  expect((await host.call('GET /link')).data.revision).toBe(own.states.at(-1).revision);
});

it('announces a change only once every server would give it', async () => {
  const api = await startApi(teardown);
  const [peer, host] = [await peerOf(teardown, api), await api.register()];
  const own = await link(api, host);
  const given = async () => (await peer.withKey(host.key)('POST /sync', {})).data.documents.agents.content;
  for (const content of ['One', 'Two', 'Three']) {
    await given();
    await own.after(() => api.post('/admin/agents/store', { content }));
    expect(await given()).toBe(content);
  }
});

it('takes no body for a request of its own, however many headers come before its length', async () => {
  const api = await startApi(teardown);
  const body = 'GET /health HTTP/1.1\r\nHost: a\r\n\r\n';
  const headers = `Host: a\r\nConnection: upgrade\r\nUpgrade: h2c\r\n${'a:b\r\n'.repeat(2100)}Content-Length: ${body.length}`;
  const socket = connect(api.port, '127.0.0.1');
  socket.write(
    `POST /sync HTTP/1.1\r\n${headers}\r\n\r\n${body}GET /ready HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n`,
  );
  expect((await text(socket)).match(/HTTP\/1.1 \d+/g)).toEqual(['HTTP/1.1 400', 'HTTP/1.1 200']);
});

it.each([
  ['its host is removed', (api, { id }) => api.admin(`DELETE /admin/hosts/${id}`), 401],
  ['its key is replaced', (api, { fqdn }) => api.register({ fqdn }), 401],
  ['its key is bound elsewhere', (api, { id }) => api.post(`/admin/hosts/${id}/address`, { ip: '127.0.0.9' }), 403],
  ['the kill switch is on', (api) => api.post('/admin/api/state', { disabled: true }), 503],
])('closes a link when %s, and opens no other', async (_name, change, status) => {
  const api = await startApi(teardown);
  const [peer, host] = [await peerOf(teardown, api), await api.register()];
  const { closed } = await link(peer, host);
  await change(api, host);
  expect(await closed).toBe(4003);
  await expect(link(peer, host)).rejects.toThrow(`Unexpected server response: ${status}`);
});

it('shows who is online, and keeps those from being pruned', async () => {
  const api = await startApi(teardown, { INACTIVITY_WINDOW_DAYS: '1' });
  const [linked, polling, without] = [await api.register(), await api.register(), await api.register()];
  const { socket } = await link(api, linked);
  await polling.call('GET /link');
  const all = () => Promise.all([linked, polling, without].map((host) => serviceOf(api, host)));
  expect(await all()).toEqual(['linked', 'polling', null]);
  expect((await api.get('/admin/overview')).host_counts.online).toBe(2);
  minutesAhead(teardown, 2);
  expect(await all()).toEqual(['offline', 'offline', null]);

  await api.runForDays(2);
  api.app.get(LinksService).beat();
  await waitFor(
    'the beat',
    async () => (await api.rows(`SELECT online_until FROM hosts WHERE id = ${linked.id}`))[0].online_until > Date.now(),
  );
  expect((await api.get('/admin/hosts')).hosts).toMatchObject([{ id: linked.id, service: 'linked' }]);
  socket.close();
  await waitFor('it to be offline', async () => (await serviceOf(api, linked)) === 'offline');
  await linked.call('DELETE /link');
  expect(await serviceOf(api, linked)).toBeNull();
});

it('ends a link that answers no ping, or that talks', async () => {
  const api = await startApi(teardown);
  const host = await api.register();
  const [mute, talkative] = [await link(api, host, { autoPong: false }), await link(api, host)];
  talkative.socket.send('x'.repeat(2000));
  expect([1006, 1009]).toContain(await talkative.closed);
  for (let beat = 0; beat < 2; beat++) api.app.get(LinksService).beat();
  expect(await mute.closed).toBe(1006);
});

it("neither needs nor extends a time-limited host's access", async () => {
  const api = await startApi(teardown);
  const host = await api.register({ secure: false });
  const own = await link(api, host);
  api.app.get(LinksService).beat();
  expect(own.states[0]).toMatchObject({ secure: false, may_sync: true });
  expect((await api.listed(host)).insecure_enabled_until).toBe(host.host.insecure_enabled_until);
  expect(await own.after(() => api.post(`/admin/hosts/${host.id}/insecure/disable`))).toMatchObject({
    may_sync: false,
  });
  expect((await link(api, host)).states[0].may_sync).toBe(false);
});

it('says that it restarts, and has the same revision afterwards', async () => {
  const api = await startApi(teardown);
  const host = await api.register();
  const before = await link(api, host);
  await api.stop();
  expect(await before.closed).toBe(1012);
  const again = await startApiOn(teardown, api.env);
  expect(await serviceOf(again, host)).toBe('offline');
  expect((await link(again, host)).states[0].revision).toBe(before.states[0].revision);
});

it('bounds the links of one host', async () => {
  const api = await startApi(teardown);
  const host = await api.register();
  await Promise.all(Array.from({ length: MAX_LINKS_PER_HOST }, () => link(api, host)));
  await expect(link(api, host)).rejects.toThrow('409');
});

it('answers as usual when any other upgrade is asked for, or on any other route', async () => {
  const api = await startApi(teardown);
  const host = await api.register();
  const args = [
    '-s',
    '--noproxy',
    '*',
    '--http2',
    '-H',
    `X-API-Key: ${host.key}`,
    '-d',
    '{"input":7}',
    `${api.url}/usage`,
  ];
  expect(JSON.parse((await promisify(execFile)('curl', args)).stdout).data).toMatchObject({ recorded: 1, input: 7 });
  const asking = { connection: 'upgrade', upgrade: 'websocket' };
  expect((await api.anonymous('GET /health', undefined, asking)).status).toBe(200);
  expect((await api.anonymous('GET /admin/hosts', undefined, asking)).status).toBe(401);
  expect((await host.call('GET /link', undefined, asking)).status).toBe(400);
});

it('warns of a brokered host whose token is about to end, unless its service is online', async () => {
  const api = await startApi(teardown);
  await api.post('/admin/auth/upload', { auth: chatGptLogin({ expiresIn: 10 * 86_400 }) });
  const [without, served, shared] = [await api.register(), await api.register(), await api.register()];
  await api.execute(`UPDATE hosts SET credential_mode = 'brokered' WHERE id <> ${shared.id}`);
  for (const host of [without, served, shared]) await host.call('POST /sync', {});
  const warned = async () => (await api.get('/admin/overview')).token_ending_hosts.map(({ id }) => id);
  await api.runForDays(7.9);
  expect(await warned()).toEqual([]);
  await api.runForDays(0.2);
  await served.call('GET /link');
  expect(await warned()).toEqual([without.id]);
});
