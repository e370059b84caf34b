import { apiKeyLogin, chatGptLogin, FakeService, OUTSIDE_FAILURES, randomId, Teardown } from '@codex-fleet/testing';
import { EMPTY_RETRIEVE, minutesAhead, startApi, travel } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

const seconds = (time) => Date.parse(time) / 1000;
const short = (used_percent) => ({
  used_percent,
  limit_window_seconds: 18_000,
  reset_at: seconds('2027-03-10T14:00:00Z'),
});
const weekly = (used_percent) => ({
  used_percent,
  limit_window_seconds: 604_800,
  reset_at: seconds('2027-03-15T12:00:00Z'),
});
const reading = (primary_window, secondary_window, limits = {}) => ({
  body: {
    plan_type: 'pro',
    rate_limit: { allowed: true, limit_reached: false, primary_window, secondary_window, ...limits },
    credits: { balance: '0' },
  },
});

let api, chatGpt, host, login;
beforeEach(async () => {
  travel(teardown, '2027-03-10T12:00:00Z');
  chatGpt = await FakeService.start(teardown, reading(short(12), weekly(40)));
  api = await startApi(teardown, { CHATGPT_BASE_URL: `${chatGpt.url}/backend-api/`, CHATGPT_USAGE_TIMEOUT: '2' });
  host = await api.register();
  await signIn((login = chatGptLogin({ lastRefresh: '2027-01-01T00:00:00Z' })));
});

async function signIn(auth) {
  await api.post('/admin/auth/upload', { auth });
  await api.settle();
}

async function seenByHost() {
  const { chatgpt_usage } = (await host.call('POST /auth', EMPTY_RETRIEVE)).data;
  await api.settle();
  return chatgpt_usage;
}

async function refreshTo(reply) {
  chatGpt.reply = reply;
  return (await api.post('/admin/chatgpt/usage/refresh')).snapshot;
}

it("reads the quota with the fleet's login as soon as there is one, and passes it to hosts", async () => {
  expect(chatGpt.requests).toMatchObject([
    {
      url: '/backend-api/wham/usage',
      headers: {
        authorization: `Bearer ${login.tokens.access_token}`,
        'chatgpt-account-id': 'account-1',
        'user-agent': 'codex-auth',
      },
    },
  ]);
  expect(await seenByHost()).toMatchObject({
    status: 'ok',
    error: null,
    plan_type: 'pro',
    rate_allowed: true,
    primary_window: {
      used_percent: 12,
      limit_seconds: 18_000,
      reset_at: String(short(0).reset_at),
      reset_after_seconds: expect.closeTo(7200, -3),
    },
    secondary_window: { used_percent: 40, limit_seconds: 604_800 },
    daily_used_percent: 0,
  });
});

it('asks at most every 5 minutes unless forced, and hourly while the fleet is idle', async () => {
  await seenByHost();
  expect((await api.get('/admin/chatgpt/usage')).cached).toBe(true);
  expect(chatGpt.requests).toHaveLength(1);
  expect((await api.get('/admin/chatgpt/usage?force=1')).cached).toBe(false);

  minutesAhead(teardown, 6);
  await api.tick();
  expect(chatGpt.requests).toHaveLength(2);
  await seenByHost();
  expect(chatGpt.requests).toHaveLength(3);
  minutesAhead(teardown, 61);
  await api.tick();
  expect(chatGpt.requests).toHaveLength(4);
});

it('knows a weekly window by its length, wherever it stands', async () => {
  const lone = await refreshTo(reading(weekly(70), null));
  expect(lone).toMatchObject({ primary_used_percent: null, secondary_used_percent: 70, windows: [{ name: '1 week' }] });
  expect(await seenByHost()).toMatchObject({
    primary_window: { used_percent: null },
    secondary_window: { used_percent: 70 },
    daily_used_percent: 30,
  });
  const swapped = await refreshTo(reading(weekly(71), short(5)));
  expect(swapped).toMatchObject({
    primary_used_percent: 5,
    secondary_used_percent: 71,
    windows: [{ name: '5 hours' }, { name: '1 week' }],
  });
});

it('keeps the last good reading through every kind of failure, and says how old it is', async () => {
  minutesAhead(teardown, 20);
  const unusable = [
    [{ body: {} }, 'holds no quota'],
    [reading({ used_percent: 'many' }, null), 'holds no quota'],
    [{ body: { plan_type: 'pro' } }, 'lacks a quota window'],
    [reading(short(1), null), 'lacks a quota window'],
    [{ hang: true }, 'did not answer within 2 s'],
  ];
  for (const [reply, message] of [...OUTSIDE_FAILURES, ...unusable]) {
    expect(await refreshTo(reply)).toMatchObject({
      status: 'ok',
      secondary_used_percent: 40,
      age_seconds: expect.closeTo(1200, -3),
      error: expect.stringContaining(message),
    });
  }
  expect(Date.parse((await seenByHost()).next_eligible_at) - Date.now()).toBeGreaterThan(55 * 60_000);
  expect(await refreshTo(reading(short(1), weekly(41)))).toMatchObject({ error: null, secondary_used_percent: 41 });
  expect(api.logs.join('')).not.toContain(login.tokens.access_token);
});

it('accepts a plan that has no windows', async () => {
  expect(await refreshTo({ body: { plan_type: 'enterprise' } })).toMatchObject({
    status: 'ok',
    error: null,
    windows: [],
  });
});

it('tries a new login at once after a refusal, but not after being asked to wait', async () => {
  await refreshTo({ status: 401 });
  chatGpt.reply = { status: 429, headers: { 'retry-after': '3600' } };
  for (const day of [2, 3, 4]) await signIn(chatGptLogin({ lastRefresh: `2027-01-0${day}T00:00:00Z` }));
  expect(chatGpt.requests).toHaveLength(3);
});

it('blocks no one with a window that has reset, even while ChatGPT is down', async () => {
  await refreshTo(reading(short(100), weekly(60), { allowed: false, limit_reached: true }));
  chatGpt.reply = { status: 500 };
  expect(await seenByHost()).toMatchObject({
    rate_allowed: false,
    rate_limit_reached: true,
    primary_window: { used_percent: 100 },
  });
  minutesAhead(teardown, 121);
  expect(await seenByHost()).toMatchObject({
    rate_allowed: true,
    rate_limit_reached: false,
    primary_window: { used_percent: 0, reset_at: null },
    secondary_window: { used_percent: 60 },
  });
});

it("never applies one account's reading to another login", async () => {
  chatGpt.reply = { status: 500 };
  await signIn(chatGptLogin({ account: 'other', lastRefresh: '2027-02-01T00:00:00Z' }));
  expect(await seenByHost()).toMatchObject({ status: 'error', secondary_window: { used_percent: null } });
  await signIn({ ...apiKeyLogin(), last_refresh: '2027-03-01T00:00:00Z' });
  expect(await seenByHost()).toMatchObject({ status: 'error', error: 'The fleet has no ChatGPT login' });
  expect(chatGpt.requests).toHaveLength(2);
});

it('forecasts each window, and keeps 180 days of history', async () => {
  // 40% in the first 2 of 7 days is 100% after 5.
  expect((await api.get('/admin/overview')).chatgpt_usage.windows).toMatchObject([
    { name: '5 hours', projected_percent: 20, runs_out_at: null },
    { name: '1 week', projected_percent: 140, runs_out_at: expect.stringMatching(/^2027-03-13T12:0/) },
  ]);
  await api.runForDays(2);
  await refreshTo(reading(short(3), weekly(55)));
  const weeklyHistory = async (days) =>
    (await api.get(`/admin/chatgpt/usage/history?days=${days}`)).points.map((point) => point.secondary_used_percent);
  expect([await weeklyHistory(60), await weeklyHistory(1)]).toEqual([[40, 55], [55]]);

  chatGpt.reply = { status: 500 };
  await api.runForDays(179);
  await api.tick();
  expect(await api.rows('SELECT COUNT(*) AS n FROM quota_readings')).toEqual([{ n: 1 }]);
});

it("starts the overview's week when the quota's does, to the second", async () => {
  const times = [
    [1, '2027-03-08T11:59:59Z'],
    [10, '2027-03-08T12:00:00Z'],
    [100, '2027-03-09T00:00:00Z'],
  ];
  await host.call('POST /usage', { usages: times.map(([output, occurred_at]) => ({ output, occurred_at })) });
  expect(await api.get('/admin/overview')).toMatchObject({
    tokens_week_since: '2027-03-08T12:00:00+00:00',
    tokens_week: { output: 110, events: 2 },
    pricing_week_cost: 0.0011,
  });
});

it('blames no host for what the very first reading shows, but does share a window that it saw begin', async () => {
  await host.call('POST /usage', { output: 11, occurred_at: '2027-03-10T11:00:00Z' });
  const shares = async () => (await api.get('/admin/chatgpt/usage/shares')).windows[0];
  expect(await shares()).toMatchObject({ hosts: [], unexplained_percent: 12 });

  travel(teardown, '2027-03-10T15:10:00Z');
  host = await api.register();
  await host.call('POST /usage', { output: 1000 });
  await refreshTo(reading({ ...short(7), reset_at: seconds('2027-03-10T20:00:00Z') }, weekly(41)));
  expect(await shares()).toMatchObject({ hosts: [{ percent: 7 }], unexplained_percent: 0 });
});

it('shares each rise among the hosts that spent before it, and shows the rest apart', async () => {
  const other = await api.register();
  minutesAhead(teardown, 1);
  await host.call('POST /usage', { output: 3000 });
  await other.call('POST /usage', { output: 1000 });
  await refreshTo(reading(short(20), weekly(44)));
  minutesAhead(teardown, 1);
  await refreshTo(reading(short(30), weekly(45)));

  const hosts = (first, second) => [
    { host_id: host.id, fqdn: host.fqdn, percent: first },
    { host_id: other.id, fqdn: other.fqdn, percent: second },
  ];
  expect((await api.get('/admin/chatgpt/usage/shares')).windows).toEqual([
    { name: '5 hours', used_percent: 30, hosts: hosts(6, 2), unexplained_percent: 22 },
    { name: '1 week', used_percent: 45, hosts: hosts(3, 1), unexplained_percent: 41 },
  ]);
});

it('sends the FedRAMP header only for a login whose id token says so', async () => {
  await signIn(chatGptLogin({ lastRefresh: '2027-02-01T00:00:00Z', idClaims: { chatgpt_account_is_fedramp: true } }));
  await refreshTo(chatGpt.reply);
  const sent = [chatGpt.requests[0], chatGpt.requests.at(-1)].map(({ headers }) => headers['x-openai-fedramp']);
  expect(sent).toEqual([undefined, 'true']);
});

const metrics = async () => (await api.admin('GET /metrics')).text.split('\n');

it('reads a monthly spend limit, gives it to older wrappers as the long window, and lifts it at its reset', async () => {
  const individual_limit = { limit: '5000', used: '4850', used_percent: 97, reset_after_seconds: 120 };
  await api.post('/admin/quota-mode', { hard_fail: true, limit_percent: 80 });
  const snapshot = await refreshTo({
    body: { plan_type: 'business', rate_limit: null, spend_control: { reached: false, individual_limit } },
  });
  expect(snapshot).toMatchObject({ windows: [], spend_limit: { used_percent: 97, used: '4850', limit: '5000' } });
  expect((await seenByHost()).secondary_window).toMatchObject({ used_percent: 97, is_spend_limit: true });
  expect((await api.get('/admin/overview')).quota_concerns).toMatchObject([{ level: 'limit', kind: 'month' }]);
  expect(await metrics()).toEqual(
    expect.arrayContaining(['codex_fleet_quota_spend_used_percent 97', 'codex_fleet_quota_refusing{model=""} 1']),
  );
  minutesAhead(teardown, 3);
  expect(await seenByHost()).toMatchObject({ spend_limit: { used_percent: 0 }, secondary_window: { used_percent: 0 } });
});

it("reads credits and models' own allowances, and tells older wrappers to only warn while credits pay", async () => {
  const additional_rate_limits = [
    { limit_name: 'gpt-reserve', rate_limit: { limit_reached: false, primary_window: weekly(7) } },
    { limit_name: 'no-allowance', rate_limit: null },
    { limit_name: 'unreadable', rate_limit: { primary_window: {} } },
  ];
  const credits = { has_credits: true, balance: '250.50' };
  await refreshTo({ body: { ...reading(short(12), weekly(100)).body, credits, additional_rate_limits } });
  const answer = async () => (await host.call('POST /auth', EMPTY_RETRIEVE)).data;
  expect(await answer()).toMatchObject({
    quota_hard_fail: false,
    versions: { quota_hard_fail: true },
    chatgpt_usage: {
      has_credits: true,
      model_limits: [{ model: 'gpt-reserve', secondary_window: { used_percent: 7 } }],
    },
  });
  expect(await metrics()).toEqual(
    expect.arrayContaining([
      'codex_fleet_quota_credit_balance 250.5',
      'codex_fleet_quota_model_used_percent{model="gpt-reserve",window_seconds="604800"} 7',
      'codex_fleet_quota_refusing{model=""} 0',
    ]),
  );
  await api.post('/admin/quota-mode', { hard_fail: true });
  expect((await answer()).quota_hard_fail).toBe(true);
});

it('sends the FedRAMP header for a personal access token whose owner says so', async () => {
  const owner = await FakeService.start(teardown, {
    body: { chatgpt_account_id: 'a', chatgpt_account_is_fedramp: true },
  });
  api = await startApi(teardown, { CHATGPT_BASE_URL: chatGpt.url, CODEX_AUTHAPI_BASE_URL: owner.url });
  await signIn({ personal_access_token: randomId('at-') });
  expect(chatGpt.requests.at(-1).headers['x-openai-fedramp']).toBe('true');
});
