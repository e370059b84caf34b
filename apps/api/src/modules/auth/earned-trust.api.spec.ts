import { apiKeyLogin, chatGptLogin, FakeService, randomId, Teardown } from '@codex-fleet/testing';
import { sha256 } from '@codex-fleet/util/sha256';
import { EMPTY_RETRIEVE, minutesAhead, startApiWithRunner } from '../../../test/start-api';
import { ConfiguredRunner } from '../runner/configured-runner';

const teardown = new Teardown();
afterEach(teardown.run);

let api, openAi, receiver, real, later;
beforeEach(async () => {
  ({ api, openAi } = await startApiWithRunner(teardown));
  receiver = await FakeService.start(teardown, { body: 'ok' });
  await api.post('/admin/webhooks', { url: receiver.url });
  real = openAi.signIn({ lastRefresh: '2025-01-01T00:00:00Z' });
  await api.post('/admin/auth/upload', { auth: real });
  await api.settle();
  let count = 0;
  later = () => new Date(Date.now() + ++count).toISOString();
});

const fleetTokens = async () => {
  const { id } = await api.register();
  return (await api.get(`/admin/hosts/${id}/auth?include_body=1`)).auth.tokens;
};
const status = () => api.get('/admin/login');
const alerts = async () => (await api.settle(), receiver.requests.map(({ body }) => JSON.parse(body)));
const withMadeUpToken = ({ tokens }) => ({
  last_refresh: later(),
  tokens: { ...tokens, refresh_token: randomId('rt_') },
});
const offer = async (host, auth, more?) => (await host.call('POST /sync', { offer: auth, ...more })).data.login;
const store = async (host, auth) => (await host.call('POST /auth', { command: 'store', auth })).data.status;
function revoked() {
  const login = openAi.signIn({ lastRefresh: later() });
  openAi.accounts.revoke(login.tokens.refresh_token);
  return login;
}
/** As a shared host's Codex does. */
const refreshOnHost = ({ tokens }) => ({
  tokens: openAi.accounts.refresh(tokens.refresh_token),
  last_refresh: later(),
});

describe('a brokered host', () => {
  it('gives the fleet no login if it is insecure, by any route, however good the login', async () => {
    const kiosk = await api.register({ secure: false });
    for (const auth of [withMadeUpToken(real), openAi.signIn({ lastRefresh: later() })]) {
      expect(await offer(kiosk, auth)).toMatchObject({
        offer: 'declined',
        offer_reason: expect.stringContaining('insecure'),
      });
      expect(await store(kiosk, auth)).toBe('outdated');
    }
    expect([await fleetTokens(), await alerts()]).toEqual([real.tokens, []]);

    await api.execute('DELETE FROM auth_versions');
    expect(await offer(kiosk, openAi.signIn())).toMatchObject({ offer: 'declined', status: 'missing' });
    expect((await kiosk.call('POST /auth', { command: 'store', auth: openAi.signIn() })).status).toBe(403);
  });

  it('cannot pair the access token with a refresh token of its own making, though OpenAI accepts the first', async () => {
    const host = await api.register();
    expect((await offer(host, withMadeUpToken(real))).offer).toBe('declined');
    expect((await offer(host, withMadeUpToken(real), { replace: true })).offer).toBe('declined');
    expect([await store(host, withMadeUpToken(real)), await fleetTokens()]).toEqual(['outdated', real.tokens]);
  });
});

describe('a login offered through /sync', () => {
  it.each([false, true])('is declined if OpenAI rejects it, with replace %s, and nothing is spent', async (replace) => {
    expect(await offer(await api.register(), revoked(), { replace })).toMatchObject({
      offer: 'declined',
      offer_reason: 'OpenAI rejects it',
    });
    expect([await fleetTokens(), openAi.signInService.refreshRequests]).toEqual([real.tokens, 0]);
  });

  it('is taken as unproven if OpenAI accepts it, with an alert, and is proven by its first refresh', async () => {
    const own = openAi.signIn({ lastRefresh: later() });
    const host = await api.register({ fqdn: 'laptop' });
    expect([(await offer(host, own)).offer, await fleetTokens()]).toEqual(['taken', own.tokens]);
    expect(await alerts()).toMatchObject([
      {
        event: 'login.replaced',
        message: expect.stringMatching(/^laptop .* user-1@example.test/),
        details: { host_id: host.id },
      },
    ]);
    expect((await status()).login.proven).toBe(false);
    await api.post('/admin/runner/run', { refresh: true });
    expect((await status()).login.proven).toBe(true);
  });

  it('gives way when its refresh token is refused, though its access token passed', async () => {
    expect((await offer(await api.register(), withMadeUpToken(openAi.signIn()))).offer).toBe('taken');
    await api.post('/admin/runner/run', { refresh: true });
    expect([(await status()).state, await fleetTokens()]).toEqual(['interrupted', real.tokens]);
  });

  it('stays, though it cannot be refreshed, while its access token works and the proven one does not', async () => {
    const offered = withMadeUpToken(openAi.signIn());
    expect((await offer(await api.register(), offered)).offer).toBe('taken');
    await api.settle();
    openAi.accounts.reject(real.tokens.access_token);
    await api.post('/admin/runner/run', { refresh: true });
    await api.runRefresher();
    expect([await fleetTokens(), openAi.signInService.refreshRequests]).toEqual([offered.tokens, 1]);

    minutesAhead(teardown, 25 * 60);
    await api.runRefresher();
    await api.runRefresher();
    expect([(await status()).login.proven, openAi.accounts.oauth.refreshed]).toEqual([true, 1]);
  });

  it('leaves the proven token unsent after giving way to it, if it may have come from it', async () => {
    const successor = refreshOnHost(real);
    await offer(await api.register(), successor);
    await api.settle();
    refreshOnHost(successor);
    await api.post('/admin/runner/run', { refresh: true });
    await api.post('/admin/runner/run', { refresh: true });
    expect([await status(), openAi.signInService.refreshRequests]).toMatchObject([
      { state: 'interrupted', login: { source: 'fallback' } },
      1,
    ]);
  });

  it.each([
    ['another is refused after it', async () => store(await api.register(), revoked())],
    [
      'its access token is rejected while it cannot be refreshed',
      ({ tokens }) => ((openAi.signInService.outage = 500), openAi.accounts.reject(tokens.access_token)),
    ],
  ])('stays usable if it came from the proven one, when %s', async (_name, happen) => {
    const successor = refreshOnHost(real);
    expect((await offer(await api.register(), successor)).offer).toBe('taken');
    await api.settle();
    await happen(successor);
    await api.post('/admin/runner/run');
    await api.runRefresher();
    expect((await status()).login.source).toBe('host');
    expect(openAi.accounts.refresh(successor.tokens.refresh_token)).toBeDefined();
  });

  it.each([
    ['taken', () => refreshOnHost(real)],
    ['declined', revoked],
  ])("holds back the fleet's token while it cannot be checked, until it is %s", async (result, make) => {
    const [host, brought] = [await api.register(), make()];
    const outage = jest
      .spyOn(api.app.get(ConfiguredRunner).current, 'check')
      .mockResolvedValue({ outcome: 'trouble', reason: 'down' });
    await offer(host, brought).catch(() => undefined);
    await api.post('/admin/runner/run', { refresh: true });
    expect([(await status()).state, openAi.signInService.refreshRequests]).toEqual(['interrupted', 0]);

    outage.mockRestore();
    expect((await offer(host, brought)).offer).toBe(result);
    expect(await api.post('/admin/runner/run', { refresh: true })).toMatchObject({ applied: true, runner_state: 'ok' });
  });

  it('stays with its host while OpenAI gives no verdict', async () => {
    const host = await api.register();
    jest.spyOn(openAi.chatGpt, 'reply').mockReturnValue([500, {}]);
    const answer = await host.call('POST /sync', { offer: openAi.signIn({ lastRefresh: later() }) });
    expect([answer.status, answer.body.message]).toEqual([503, expect.stringContaining('cannot be checked now')]);
    expect(await fleetTokens()).toEqual(real.tokens);
  });

  it('replaces a dead login unchecked, since only its refresh token may still work', async () => {
    openAi.accounts.revoke(real.tokens.refresh_token);
    await api.post('/admin/runner/run', { refresh: true });
    expect((await offer(await api.register(), openAi.signIn({ expiresIn: -60 }))).offer).toBe('taken');
    await api.runRefresher();
    expect(await status()).toMatchObject({ state: 'ok', login: { source: 'refresh' } });
  });

  it.each([
    ['a week behind', '2024-12-24T00:00:00Z'],
    ['at 1970', '1970-01-01T00:01:00Z'],
    ['years ahead', '2100-01-01T00:00:00Z'],
  ])('is judged by when OpenAI issued it, on a host whose clock is %s', async (_name, last_refresh) => {
    const host = await api.register();
    const stale = openAi.signIn();
    minutesAhead(teardown, 10);
    const refreshed = refreshOnHost(real);
    expect((await offer(host, { ...refreshed, last_refresh })).offer).toBe('taken');
    expect((await offer(host, { ...stale, last_refresh })).offer).toBe('declined');
    expect(await fleetTokens()).toEqual(refreshed.tokens);
  });
});

describe("a shared host's newer login on /auth", () => {
  it('is taken at once, never pushes the proven one out, and gives way to it when OpenAI refuses it', async () => {
    const host = await api.register({ secure: false });
    await host.call('POST /auth', EMPTY_RETRIEVE);
    for (let n = 0; n < 12; n++) expect(await store(host, withMadeUpToken(real))).toBe('updated');
    const { logins } = await api.get('/admin/login/history');
    expect(logins.map(({ proven }) => proven)).toEqual([...Array(10).fill(false), true]);

    await api.post('/admin/runner/run', { refresh: true });
    expect([await status(), await fleetTokens()]).toMatchObject([
      { state: 'ok', login: { source: 'fallback', proven: true } },
      real.tokens,
    ]);
    expect((await alerts()).at(-1)).toMatchObject({ event: 'login.fallback', details: { host_id: host.id } });
    expect(await api.post('/admin/runner/run', { refresh: true })).toMatchObject({ applied: true, runner_state: 'ok' });
  });

  it.each([
    ['has never had the login', () => undefined],
    ['has had the login', (host) => host.call('POST /auth', EMPTY_RETRIEVE)],
  ])('gives way by itself if it is revoked, from a host that %s, and cannot come back', async (_name, before) => {
    const [host, dead] = [await api.register(), revoked()];
    await before(host);
    await api.settle();
    expect(await store(host, dead)).toBe('updated');
    await api.settle();
    expect([(await status()).state, await fleetTokens()]).toEqual(['ok', real.tokens]);
    expect(await store(host, { ...dead, last_refresh: new Date(Date.now() + 9000).toISOString() })).toBe('outdated');
  });

  it('stays usable if it came from the file that an admin uploaded, though that host was never given it', async () => {
    const successor = refreshOnHost(real);
    await store(await api.register(), successor);
    await api.settle();
    openAi.signInService.outage = 500;
    openAi.accounts.reject(successor.tokens.access_token);
    await api.post('/admin/runner/run');
    await api.runRefresher();
    expect([(await status()).login.source, await fleetTokens()]).toEqual(['host', successor.tokens]);
  });

  it('leaves the fleet open to the successor that its host has made meanwhile', async () => {
    const [host, successor] = [await api.register(), refreshOnHost(real)];
    await store(host, successor);
    await api.settle();
    const latest = refreshOnHost(successor);
    await api.post('/admin/runner/run', { refresh: true });
    expect([await store(host, latest), await fleetTokens()]).toEqual(['updated', latest.tokens]);
  });

  it('gives way later if OpenAI cannot say at first whether the proven one is spent', async () => {
    const host = await api.register();
    await host.call('POST /auth', EMPTY_RETRIEVE);
    await api.settle();
    const outage = jest.spyOn(openAi.chatGpt, 'reply').mockReturnValue([500, {}]);
    await store(host, revoked());
    await api.settle();
    expect((await status()).state).toBe('dead');
    outage.mockRestore();
    minutesAhead(teardown, 1.1);
    await api.runRefresher();
    expect(await fleetTokens()).toEqual(real.tokens);
  });

  it('raises an alert for another account however many came before, and none for the same tokens', async () => {
    const host = await api.register();
    await store(host, { ...real, last_refresh: later() });
    expect(await alerts()).toEqual([]);
    for (let n = 0; n < 11; n++) await store(host, withMadeUpToken(real));
    await store(host, openAi.signIn({ user: 'stranger', lastRefresh: later() }));
    expect((await alerts()).filter(({ message }) => message.includes('stranger@'))).toHaveLength(1);
  });

  it('gives way if OpenAI rejects it and it has nothing to refresh', async () => {
    expect(
      await store(await api.register(), { ...apiKeyLogin(), OPENAI_API_KEY: randomId('no-'), last_refresh: later() }),
    ).toBe('updated');
    await api.post('/admin/runner/run', { turn: true });
    await api.runRefresher();
    expect(await fleetTokens()).toEqual(real.tokens);
  });

  it.each([
    ['is refused itself', (successor) => openAi.accounts.revoke(successor.tokens.refresh_token)],
    [
      'is followed by one that is refused',
      async () => store(await api.register(), chatGptLogin({ lastRefresh: later() })),
    ],
  ])('never has the proven token sent again if it is its successor, and %s', async (_name, happen) => {
    const host = await api.register();
    await host.call('POST /auth', EMPTY_RETRIEVE);
    const successor = refreshOnHost(real);
    await store(host, successor);
    await api.settle();
    await happen(successor);
    await api.post('/admin/runner/run');
    await api.runRefresher();
    expect([(await status()).state, openAi.signInService.refreshRequests]).toEqual(['dead', 1]);
    expect((await api.get('/admin/login/history')).logins.at(-1)).toMatchObject({ proven: true, in_doubt: true });
  });

  it('does not give way to a login whose refresh was cut short', async () => {
    openAi.signInService.outage = 504;
    await api.post('/admin/runner/run', { refresh: true });
    openAi.signInService.outage = undefined;
    await store(await api.register(), revoked());
    await api.settle();
    await api.runRefresher();
    expect((await status()).state).toBe('dead');
  });
});

describe('a host whose token OpenAI has rejected', () => {
  const report = async (host, auth) =>
    (await host.call('POST /sync', { purpose: 'renewal', rejected: true, auth_digest: sha256(JSON.stringify(auth)) }))
      .data.login;

  it('gets a new one in the answer, with one refresh for all who say so', async () => {
    const host = await api.register();
    const { auth } = (await host.call('POST /sync')).data.login;
    await api.settle();
    openAi.accounts.reject(auth.tokens.access_token);
    const answers = await Promise.all([1, 2, 3].map(() => report(host, auth)));
    expect(answers.map((login) => openAi.accounts.accountOf(login.auth.tokens.access_token))).toEqual(
      Array(3).fill('account-1'),
    );
    expect([openAi.oauth.refreshed, await api.actionsOf(host)]).toEqual([1, expect.arrayContaining(['auth.rejected'])]);
  });

  it('causes no refresh if that is untrue, and one check a minute at most', async () => {
    const host = await api.register();
    const { auth } = (await host.call('POST /sync')).data.login;
    await api.settle();
    const checks = async () => (await api.get('/admin/logs?action=auth.validate')).logs.length;
    const before = await checks();
    for (let n = 0; n < 3; n++) expect((await report(host, auth)).status).toBe('valid');
    expect([openAi.signInService.refreshRequests, (await checks()) - before]).toEqual([0, 1]);
  });
});
