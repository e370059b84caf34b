import { chatGptLogin, FakeService, Teardown } from '@codex-fleet/testing';
import { minutesAhead, peerOf, startApi, travel } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

let api, peer, receiver, chatGpt;
beforeEach(async () => {
  [receiver, chatGpt] = [await FakeService.start(teardown, { body: 'ok' }), await FakeService.start(teardown)];
  api = await startApi(teardown, { TRUSTED_PROXIES: '127.0.0.1', CHATGPT_BASE_URL: chatGpt.url });
  peer = await peerOf(teardown, api);
});

const addWebhook = async (format?) =>
  (await api.post('/admin/webhooks', { url: `${receiver.url}/T0/s3cret`, format })).webhook;
const received = () => receiver.requests.map(({ body }) => JSON.parse(body));
const settle = () => Promise.all([api.settle(), peer.settle()]);
async function later(minutes) {
  minutesAhead(teardown, minutes);
  await Promise.all([api.tick(), peer.tick()]);
  await settle();
}
const callFrom = (server, { key }, ip) => server.withKey(key)('GET /wrapper', undefined, { 'x-real-ip': ip });

it('tests a webhook, and never shows or logs the rest of its URL', async () => {
  const { id } = await addWebhook();
  expect(await api.post(`/admin/webhooks/${id}/test`)).toEqual({ delivered: true, error: null });
  expect(receiver.requests).toMatchObject([{ url: '/T0/s3cret', headers: { 'content-type': 'application/json' } }]);
  receiver.reply = { status: 302, headers: { location: '/elsewhere' } };
  expect(await api.post(`/admin/webhooks/${id}/test`)).toEqual({
    delivered: false,
    error: 'The webhook answered HTTP 302',
  });
  const shown = [
    await api.get('/admin/webhooks'),
    await api.get('/admin/logs'),
    await api.rows('SELECT * FROM webhooks'),
    api.logs,
  ];
  expect(shown[0].webhooks).toMatchObject([{ origin: receiver.url, format: 'json' }]);
  expect(JSON.stringify(shown)).not.toContain('s3cret');
  for (const url of ['file:///etc/passwd', 'http://user:pass@127.0.0.1:1/', 'nonsense'])
    expect((await api.admin('POST /admin/webhooks', { url })).status).toBe(422);
  await api.admin(`DELETE /admin/webhooks/${id}`);
  expect((await api.admin(`POST /admin/webhooks/${id}/test`)).status).toBe(404);
});

it('tells Slack once of each address that a key is refused from, as plain text, and of ten a day at most', async () => {
  await addWebhook('slack');
  const host = await api.register({ fqdn: '<!channel> & co' });
  await callFrom(api, host, '10.0.0.1');
  await Promise.all([api, peer, api, peer].map((server) => callFrom(server, host, '10.0.0.2')));
  await later(1);
  expect(received()).toEqual([
    { mrkdwn: false, text: expect.stringContaining('&lt;!channel&gt; &amp; co was refused from 10.0.0.2') },
  ]);
  for (let n = 2; n < 20; n++) await callFrom(api, host, `10.0.0.${n}`);
  await later(1);
  expect(received()).toHaveLength(10);
});

it('tries again with the same id until it is taken, and gives up after a day', async () => {
  await addWebhook();
  const host = await api.register();
  await api.execute('UPDATE hosts SET api_calls = 1');
  const latest = async () => (await api.get('/admin/webhooks')).webhooks[0].latest_alert;
  receiver.reply = { status: 500 };
  for (const ip of ['10.0.0.1', '10.0.0.2']) await callFrom(api, host, ip);
  await settle();
  await later(1.1);
  await later(1.1);
  expect([received().length, await latest()]).toMatchObject([
    2,
    { status: 'pending', error: 'The webhook answered HTTP 500' },
  ]);
  receiver.reply = { status: 204 };
  await later(1.1);
  await later(61);
  const [first] = received();
  expect(first).toMatchObject({
    event: 'host.address_refused',
    details: { host_id: host.id, ip: '10.0.0.2', bound_ip: '10.0.0.1' },
  });
  expect([received(), await latest()]).toMatchObject([[first, first, first], { status: 'sent', error: null }]);

  receiver.reply = { status: 500 };
  await callFrom(api, host, '10.0.0.3');
  await settle();
  await api.execute('UPDATE alert_deliveries SET attempts = 29');
  await later(61);
  expect(await latest()).toMatchObject({ status: 'failed' });
});

it('tells of a dead login once, and of the next one again', async () => {
  await addWebhook();
  const upload = () => {
    const login = chatGptLogin({ expiresIn: 600, lastRefresh: new Date(Date.now()).toISOString() });
    return api.post('/admin/auth/upload', { auth: { ...login, tokens: { ...login.tokens, refresh_token: '' } } });
  };
  await upload();
  await later(1);
  expect(received()).toEqual([]);
  for (const minutes of [10, 1, 1]) await later(minutes);
  expect(received()).toMatchObject([{ event: 'login.dead', message: expect.stringContaining('sign in again') }]);
  await upload();
  for (const minutes of [11, 1]) await later(minutes);
  expect(received()).toHaveLength(2);
});

it('tells of the quota when it nears the limit, each time that it crosses it, and when it is back', async () => {
  await addWebhook();
  await api.post('/admin/quota-mode', { hard_fail: true, limit_percent: 90 });
  await api.post('/admin/auth/upload', { auth: chatGptLogin() });
  await settle();
  // One server, because another would see each reading up to a second later.
  peer = api;
  for (const used_percent of [79, 89, 90, 97, 85, 93]) {
    const secondary_window = { used_percent, limit_window_seconds: 604_800, reset_after_seconds: 90_000 };
    chatGpt.reply = { body: { plan_type: 'pro', rate_limit: { secondary_window } } };
    await api.post('/admin/chatgpt/usage/refresh');
    for (const minutes of [1, 1]) await later(minutes);
  }
  const told = received().map(({ event, details }) => `${event} ${details.used_percent ?? ''}`.trim());
  expect([told.filter((each) => !each.includes('near')), told.filter((each) => each.includes('near'))]).toEqual([
    ['quota.limit 90', 'quota.recovered', 'quota.limit 93'],
    ['quota.near 89', 'quota.near 85'],
  ]);
});

it("tells of the day's allowance, and of a limit that only ChatGPT names", async () => {
  await addWebhook();
  await api.post('/admin/quota-mode', { hard_fail: true, week_partition: 5 });
  await api.post('/admin/auth/upload', { auth: chatGptLogin() });
  await settle();
  peer = api;
  travel(teardown, `${new Date(Date.now() + 86_400_000).toISOString().slice(0, 10)}T01:00:00Z`);
  for (const [used_percent, limit_reached] of [
    [10, true],
    [30, false],
  ]) {
    const secondary_window = { used_percent, limit_window_seconds: 604_800, reset_after_seconds: 90_000 };
    chatGpt.reply = { body: { plan_type: 'pro', rate_limit: { limit_reached, secondary_window } } };
    await api.post('/admin/chatgpt/usage/refresh', { force: true });
    await later(1);
  }
  expect(
    received()
      .filter(({ event }) => event === 'quota.limit')
      .map(({ message }) => message),
  ).toEqual([
    expect.stringContaining('ChatGPT says that the limit is reached'),
    expect.stringContaining('The quota for today is at 100%'),
  ]);
});

it('tells of the kill switch, and never of a recovery before its trouble', async () => {
  await addWebhook();
  receiver.reply = { status: 500 };
  await api.post('/admin/api/state', { disabled: true });
  for (const minutes of [1, 2, 4]) await later(minutes);
  receiver.requests.length = 0;
  receiver.reply = { status: 204 };
  await api.post('/admin/api/state', { disabled: false });
  peer = api;
  for (const minutes of [1, 1]) await later(minutes);
  expect(received().map(({ event }) => event)).toEqual(['kill_switch.on', 'kill_switch.off']);
});

it("gives Discord and ntfy a host's name as plain text", async () => {
  for (const format of ['discord', 'ntfy'])
    await api.post('/admin/webhooks', { url: `${receiver.url}/${format}`, format });
  const host = await api.register({ fqdn: '@everyone [Zoë](x) **' });
  for (const ip of ['10.0.0.1', '10.0.0.2']) await callFrom(api, host, ip);
  await settle();
  const [discord, ntfy] = receiver.requests.toSorted((a, b) => a.url.localeCompare(b.url));
  expect(JSON.parse(discord.body)).toEqual({
    content: expect.stringContaining(String.raw`\@everyone \[Zoë\](x) \*\* was refused`),
    allowed_mentions: { parse: [] },
  });
  expect(ntfy).toMatchObject({
    body: expect.stringContaining('@everyone [Zoë](x) ** was refused'),
    headers: { 'content-type': 'text/plain; charset=utf-8', title: 'Codex Fleet', tags: 'host.address_refused' },
  });
});
