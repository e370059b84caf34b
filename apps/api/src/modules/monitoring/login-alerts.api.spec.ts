import { FakeService, Teardown } from '@codex-fleet/testing';
import { minutesAhead, startApi, startApiWithRunner } from '../../../test/start-api';
import { RefreshHold } from '../vault/refresh-hold';

const teardown = new Teardown();
afterEach(teardown.run);

let api, openAi, receiver, host;
beforeEach(async () => {
  ({ api, openAi } = await startApiWithRunner(teardown));
  receiver = await FakeService.start(teardown, { body: 'ok' });
  await api.post('/admin/webhooks', { url: receiver.url });
  host = await api.register();
});

const signIn = () =>
  api.post('/admin/auth/upload', { auth: openAi.signIn({ lastRefresh: new Date(Date.now()).toISOString() }) });

/** The alerts about the login that go out in that time. */
async function after(minutes) {
  await api.settle();
  minutesAhead(teardown, minutes);
  await api.runRefresher();
  await api.tick();
  await api.settle();
  const alerts = receiver.requests.splice(0).map(({ body }) => JSON.parse(body));
  return alerts.filter(({ event }) => event.startsWith('login.')).map(({ event, message }) => `${event}: ${message}`);
}
const one = (pattern) => [expect.stringMatching(pattern)];
const RECOVERED = one(/^login.recovered/);

it('tells of failing refreshes while the token still works, again when it has expired, and of the recovery', async () => {
  await signIn();
  openAi.signInService.outage = 403;
  expect(await after(721)).toEqual([]);
  expect(await after(1.1)).toEqual(one(/^login.at_risk: .*HTTP 403.* Hosts work until their token expires at 20/));
  expect(await after(16)).toEqual([]);
  expect(await after(720)).toEqual(one(/^login.unusable: Hosts cannot run Codex.*HTTP 403/));
  expect(await after(2)).toEqual([]);
  openAi.signInService.outage = undefined;
  expect([await after(2), await after(2)]).toEqual([RECOVERED, []]);
});

it('says nothing of a failure that the next try cures, or of a token that expired while the server was off', async () => {
  await signIn();
  openAi.signInService.outage = 500;
  expect(await after(721)).toEqual([]);
  openAi.signInService.outage = undefined;
  expect([await after(1.1), await after(3000), openAi.oauth.refreshed]).toEqual([[], [], 2]);
});

it('tells of a refresh that was cut short', async () => {
  await signIn();
  openAi.signInService.outage = 504;
  expect(await after(721)).toEqual(one(/^login.at_risk: .*may be spent/));
  await signIn();
  expect(await after(1)).toEqual(RECOVERED);
});

it('tells of a login that waits to be confirmed', async () => {
  await signIn();
  await api.database.write((tx) => api.app.get(RefreshHold).set(tx, 'restore'));
  expect(await after(1)).toEqual(one(/^login.at_risk: .*must confirm it/));
  await api.post('/admin/login/confirm');
  expect(await after(1)).toEqual(RECOVERED);
});

it('tells of a token that OpenAI rejects even when it is new', async () => {
  await signIn();
  const rejecting = jest.spyOn(openAi.accounts, 'accountOf').mockReturnValue(undefined);
  await api.post('/admin/runner/run');
  expect(await after(1)).toEqual(one(/^login.unusable: .*rejects/));
  rejecting.mockRestore();
  await api.post('/admin/runner/run');
  expect(await after(1)).toEqual(RECOVERED);
});

it('tells of a fleet with no login once a host has asked for one', async () => {
  expect(await after(1)).toEqual([]);
  await host.call('POST /sync');
  expect(await after(1)).toEqual(one(/^login.missing/));
  await signIn();
  expect(await after(1)).toEqual(RECOVERED);
});

it('tells of a login with no refresh token before it ends', async () => {
  const { tokens, last_refresh } = openAi.signIn();
  await api.post('/admin/auth/upload', { auth: { last_refresh, tokens: { ...tokens, refresh_token: '' } } });
  expect([await after(700), await after(30)]).toEqual([[], one(/^login.at_risk: .*no refresh token/)]);
  expect(await after(720)).toEqual(one(/^login.dead/));
});

it('tells of brokered hosts that nothing refreshes for', async () => {
  await signIn();
  await host.call('POST /sync');
  await api.stop();
  api = await startApi(teardown, { ...api.env, AUTH_RUNNER: 'off' });
  expect(await after(1)).toEqual(one(/^login.at_risk: .*runner is off/));
  await api.post(`/admin/hosts/${host.id}/credential-mode`, { mode: 'shared' });
  expect(await after(1)).toEqual(RECOVERED);
});
