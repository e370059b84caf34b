import { chatGptLogin, FakeService, Teardown } from '@codex-fleet/testing';
import {
  daysAhead,
  EMPTY_RETRIEVE,
  minutesAhead,
  startApi,
  startApiOn,
  startApiWithRunner,
  travel,
} from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

let api;
const putRight = () => travel(teardown, new Date().getTime());
const names = async () => (await api.get('/admin/hosts')).hosts.map(({ fqdn }) => fqdn).sort();
async function enrolled(fqdn, fields?) {
  const host = await api.register({ fqdn, ...fields });
  await host.call('POST /auth', EMPTY_RETRIEVE);
  return host;
}
async function tick() {
  await api.tick();
  await api.settle();
}

describe('what is stored', () => {
  const everything = async () => [
    await names(),
    (await api.get('/admin/usage/ingests')).total,
    (await api.get('/admin/logs?action=register')).logs.length,
  ];

  it.each([500, -500])('outlasts a clock that is off by %i days, whenever it was stored', async (days) => {
    api = await startApi(teardown);
    await (await enrolled('before')).call('POST /usage', { input: 1 });
    await api.register({ fqdn: 'pending' });
    await api.runForDays(0);
    daysAhead(teardown, days);
    await (await enrolled('during')).call('POST /usage', { input: 1 });
    await tick();
    putRight();
    await tick();
    expect(await everything()).toEqual([['before', 'during', 'pending'], 2, 3]);

    await api.runForDays(31);
    await tick();
    expect(await names()).toEqual([]);
  });

  it("counts a host's silence only while a server runs", async () => {
    api = await startApi(teardown);
    await enrolled('idle');
    await api.runForDays(20);
    await api.stop();
    daysAhead(teardown, 40);
    api = await startApiOn(teardown, api.env);
    await tick();
    await api.runForDays(9);
    expect(await names()).toEqual(['idle']);
    await api.runForDays(2);
    expect(await names()).toEqual([]);
  });

  it('learns that it has run from its own schedule', async () => {
    api = await startApi(teardown);
    await api.register({ fqdn: 'forgotten' });
    const left = [];
    for (let ticks = 0; ticks < 9; ticks++) {
      minutesAhead(teardown, 4);
      await tick();
      left.push((await api.rows('SELECT id FROM hosts')).length);
    }
    expect([left[6], left[8]]).toEqual([1, 0]);
  });
});

describe('once a clock that was a month ahead is right again', () => {
  it('jobs run, the newest quota reading counts, and alerts go out', async () => {
    const [chatGpt, receiver] = [await FakeService.start(teardown), await FakeService.start(teardown, { status: 500 })];
    const setQuota = (used_percent) => {
      const secondary_window = { used_percent, limit_window_seconds: 604_800, reset_after_seconds: 90_000 };
      chatGpt.reply = { body: { plan_type: 'pro', rate_limit: { secondary_window } } };
    };
    api = await startApi(teardown, { CHATGPT_BASE_URL: chatGpt.url });
    await api.post('/admin/webhooks', { url: receiver.url });
    await api.post('/admin/auth/upload', { auth: chatGptLogin() });
    await api.post('/admin/api/state', { disabled: true });
    await api.settle();
    daysAhead(teardown, 30);
    setQuota(10);
    await tick();

    putRight();
    setQuota(100);
    receiver.reply = { status: 204 };
    receiver.requests.length = 0;
    await tick();
    minutesAhead(teardown, 1);
    await tick();
    expect(receiver.requests.map(({ body }) => JSON.parse(body).event).sort()).toEqual([
      'kill_switch.on',
      'quota.limit',
    ]);
  });

  it("no insecure host's window and no install link lasts until then", async () => {
    api = await startApi(teardown);
    daysAhead(teardown, 30);
    const [calling, changed, silent] = await Promise.all(
      ['a', 'b', 'c'].map((name) => enrolled(name, { secure: false })),
    );
    putRight();
    await api.post(`/admin/hosts/${changed.id}/vip`, { vip: true });
    for (const host of [calling, calling, changed]) expect((await host.call('POST /sync')).status).toBe(403);
    expect((await api.anonymous(`GET /install/${silent.installer.token}`)).status).toBe(410);
    await tick();
    expect((await api.listed(silent)).insecure_enabled_until).toBeNull();

    await api.post(`/admin/hosts/${calling.id}/insecure/enable`);
    expect((await calling.call('POST /sync')).status).toBe(200);
  });

  it('a login that it dated stops no wrapper, and gives way to a newer one', async () => {
    api = await startApi(teardown);
    const host = await enrolled('old wrapper');
    const auth = chatGptLogin({ lastRefresh: new Date(Date.now() + 30 * 86_400_000).toISOString() });
    daysAhead(teardown, 30);
    const { canonical_digest: digest } = await api.post('/admin/auth/upload', { auth });
    putRight();

    const retrieve = async () =>
      (await host.call('POST /auth', { digest, last_refresh: auth.last_refresh })).data?.status;
    expect(await retrieve()).toBe('valid');
    const older = chatGptLogin({ lastRefresh: '2025-01-01T00:00:00Z' });
    expect((await api.post('/admin/auth/upload', { auth: older })).status).toBe('outdated');
    const newer = chatGptLogin();
    expect(await api.post('/admin/auth/upload', { auth: newer })).toMatchObject({
      status: 'updated',
      canonical_last_refresh: newer.last_refresh,
    });
    expect(await retrieve()).toBe('outdated');
    expect((await host.call('POST /auth', { digest, last_refresh: '2100-01-01T00:00:00Z' })).status).toBe(422);
  });

  it('a refresh that failed meanwhile is tried again', async () => {
    let openAi;
    ({ api, openAi } = await startApiWithRunner(teardown));
    await api.post('/admin/auth/upload', { auth: openAi.signIn() });
    await api.settle();
    daysAhead(teardown, 30);
    openAi.signInService.outage = 500;
    await api.runRefresher();
    putRight();
    openAi.signInService.outage = undefined;
    await api.runRefresher();
    expect([(await api.get('/admin/login')).state, openAi.oauth.refreshed]).toEqual(['ok', 1]);
  });
});

it.each([200, 500])(
  'sends no token that may be spent while a check gets a %i, whatever its own clock says',
  async (status) => {
    let openAi;
    ({ api, openAi } = await startApiWithRunner(teardown));
    await api.post('/admin/auth/upload', { auth: openAi.signIn() });
    openAi.signInService.outage = 504;
    await api.post('/admin/runner/run', { refresh: true });
    openAi.signInService.outage = undefined;
    // The fake shares this process's clock, which OpenAI does not.
    jest.spyOn(openAi.accounts, 'accountOf').mockReturnValue('account-1');
    if (status !== 200) jest.spyOn(openAi.chatGpt, 'reply').mockReturnValue([status, {}]);
    daysAhead(teardown, 30);
    await api.runRefresher();
    expect([(await api.get('/admin/login')).state, openAi.signInService.refreshRequests]).toEqual(['interrupted', 1]);
  },
);
