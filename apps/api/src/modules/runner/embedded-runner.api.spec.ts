import { apiKeyLogin, filesHolding, Teardown, waitFor } from '@codex-fleet/testing';
import { sha256 } from '@codex-fleet/util/sha256';
import { existsSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { EMPTY_RETRIEVE, minutesAhead, peerOf, startApi, startApiWithRunner } from '../../../test/start-api';
import { JobsService } from '../../platform/jobs/jobs.service';

const teardown = new Teardown();
afterEach(teardown.run);

let api, openAi, host, login;
async function start(options = {}, env = {}) {
  ({ api, openAi } = await startApiWithRunner(teardown, env));
  host = await api.register();
  await host.call('POST /sync', {});
  await api.post('/admin/auth/upload', { auth: (login = openAi.signIn(options)) });
  await api.settle();
}

const run = (options) => api.post('/admin/runner/run', options);
const sync = async () => (await host.call('POST /sync', {})).data.login;
const homes = () => join(api.env.DATA_DIR, 'runner');
async function requestsAfter(...waits) {
  const counts = [];
  for (const minutes of waits) {
    minutesAhead(teardown, minutes);
    await api.runRefresher();
    counts.push(openAi.signInService.refreshRequests);
  }
  return counts;
}

it('checks the login at the first request without spending a token of either kind, and leaves nothing behind', async () => {
  await start();
  await sync();
  await api.settle();
  expect(await api.get('/admin/runner')).toMatchObject({
    mode: 'embedded',
    runner_state: 'ok',
    latest_validation: { details: { task: 'check', codex_version: expect.stringMatching(/^\d+\.\d+\.\d+$/) } },
  });
  expect([openAi.modelRequests, openAi.signInService.refreshRequests, openAi.proxy.refused]).toEqual([[], 0, []]);
  expect([readdirSync(homes()), statSync(homes()).mode & 0o777]).toEqual([[], 0o700]);
});

it("asks a model for one word when an admin says so, on the fleet's login and not on the server's own", async () => {
  await start({}, { OPENAI_API_KEY: 'sk-of-the-server', CODEX_API_KEY: 'sk-of-the-server', CODEX_HOME: '/nowhere' });
  expect(await run({ turn: true })).toMatchObject({ applied: false, runner_state: 'ok', reason: null });
  const key = apiKeyLogin();
  await api.post('/admin/auth/upload', { auth: key });
  expect(await run({ turn: true })).toMatchObject({ runner_state: 'ok' });
  expect(openAi.billed.map((bill) => bill.bearerToken)).toEqual([login.tokens.access_token, key.OPENAI_API_KEY]);
});

it.each(['pro', 'enterprise'])('refreshes a %s login halfway through its life, with one request', async (plan) => {
  await start({ plan, expiresIn: 3600 });
  expect(await requestsAfter(29, 2, 1)).toEqual([0, 1, 1]);
  const { auth, state } = await sync();
  expect([state, openAi.accounts.accountOf(auth.tokens.access_token)]).toEqual(['ok', 'account-1']);
  expect(auth.tokens.access_token).not.toBe(login.tokens.access_token);
  expect(await api.get('/admin/login')).toMatchObject({
    login: { plan, source: 'refresh', email: 'user-1@example.test' },
  });

  expect(await run({ refresh: true })).toMatchObject({ applied: true, runner_state: 'ok' });
  expect(openAi.oauth).toEqual({ refreshed: 2, refused: 0, revoked: 0 });
  const tokens = openAi.accounts.issuedRefreshTokens;
  expect(filesHolding(api.env.DATA_DIR, tokens)).toEqual([]);
  expect(tokens.filter((token) => api.logs.join().includes(token))).toEqual([]);
});

it('refreshes once for many hosts on an expired token, on any server, and makes them wait for it', async () => {
  await start();
  const peer = await peerOf(teardown, api);
  minutesAhead(teardown, 1441);
  const calls = [api, peer].flatMap((server) => Array(5).fill(server.withKey(host.key)));
  const answers = await Promise.all(
    calls.map((call, index) => (index % 2 ? call('POST /sync', {}) : call('POST /auth', EMPTY_RETRIEVE))),
  );
  const tokens = new Set(answers.map(({ data }) => (data.login ?? data).auth.tokens.access_token));
  expect([...tokens].map((token) => openAi.accounts.accountOf(token))).toEqual(['account-1']);
  expect(openAi.signInService.refreshRequests).toBe(1);
});

it('refreshes when ChatGPT rejects the access token before its time', async () => {
  await start();
  openAi.accounts.reject(login.tokens.access_token);
  await api.post('/admin/chatgpt/usage/refresh');
  await waitFor(
    'a good reading',
    async () => (await api.get('/admin/overview')).chatgpt_usage.error === null && openAi.oauth.refreshed,
  );
  await api.settle();
  expect([openAi.oauth.refreshed, (await api.get('/admin/runner')).runner_state]).toEqual([1, 'ok']);
});

it.each([403, 429, 500])('keeps serving through an HTTP %i, backs off, and recovers', async (status) => {
  await start();
  openAi.signInService.outage = status;
  expect(await requestsAfter(721, 0.5, 0.6, 14, 1.1)).toEqual([1, 1, 2, 2, 3]);
  expect(await sync()).toMatchObject({
    state: 'trouble',
    message: expect.stringContaining(`HTTP ${status}`),
    auth: { tokens: { access_token: login.tokens.access_token } },
  });
  openAi.signInService.outage = undefined;
  expect(await run({})).toMatchObject({ applied: true, runner_state: 'ok' });
});

it.each([
  ['dead', { error: { code: 'app_session_terminated' } }],
  ['dead', { error: { code: 'app_session_expired' } }],
  ['dead', { error: { code: 'account_session_expired' } }],
  ['dead', { error: { code: 'invalid_refresh_token' } }],
  ['dead', { error: { code: 'account_deactivated' } }],
  ['dead', { error: 'invalid_grant' }],
  ['trouble', { error: { code: 'something_new' } }],
  ['trouble', {}],
])('calls the login %s after a 400 with %j', async (state, outageBody) => {
  await start();
  Object.assign(openAi.signInService, { outage: 400, outageBody });
  await run({ refresh: true });
  expect(await sync()).toMatchObject({
    state,
    message: expect.stringContaining(state === 'dead' ? 'sign in again' : 'HTTP 400'),
  });
  expect(api.logs.join()).not.toContain(login.tokens.refresh_token);
});

it('keeps the tokens if a 400 has passed by the time that it asks why', async () => {
  await start();
  const service = openAi.signInService;
  service.beforeRefresh = async () => (service.outage = service.refreshRequests === 1 ? 400 : undefined);
  expect(await run({ refresh: true })).toMatchObject({ applied: true, runner_state: 'ok' });
  expect(await run({ refresh: true })).toMatchObject({ applied: true, runner_state: 'ok' });
  expect(openAi.oauth).toEqual({ refreshed: 2, refused: 0, revoked: 0 });
});

it('sends the token of an expired login once for each attempt, where Codex alone would send it eight times', async () => {
  await start();
  openAi.signInService.outage = 500;
  expect(await requestsAfter(1441, 0.5)).toEqual([1, 1]);
});

it('takes a provider that cannot be reached for passing trouble', async () => {
  await start({}, { CODEX_REFRESH_TOKEN_URL_OVERRIDE: 'http://127.0.0.1:1/' });
  expect(await run({ refresh: true })).toMatchObject({ runner_state: 'fail', reason: 'OpenAI cannot be reached' });
  expect((await sync()).state).toBe('trouble');
});

it.each([
  ['a time-out', { beforeRefresh: () => new Promise(() => undefined) }],
  ['a dropped connection', { beforeRefresh: () => Promise.reject(new Error('dropped')) }],
  ['a gateway time-out', { outage: 504 }],
])('after %s keeps serving, and sends the token again only once the access token has expired', async (_name, fault) => {
  await start({}, { AUTH_RUNNER_TIMEOUT: '0.75' });
  Object.assign(openAi.signInService, fault);
  expect(await requestsAfter(721)).toEqual([1]);
  Object.assign(openAi.signInService, { beforeRefresh: undefined, outage: undefined });

  expect(await run({ refresh: true })).toMatchObject({
    applied: false,
    reason: expect.stringContaining('may be spent'),
  });
  expect(await sync()).toMatchObject({
    state: 'interrupted',
    auth: { tokens: { access_token: login.tokens.access_token } },
  });
  expect(await requestsAfter(700, 20)).toEqual([1, 2]);
  expect((await sync()).state).toBe('ok');
});

it('says to sign in again when the login is dead, stops trying, and takes any other login, however old', async () => {
  await start();
  openAi.accounts.revoke(login.tokens.refresh_token);
  expect(await run({})).toMatchObject({ runner_state: 'fail', reason: 'OpenAI no longer accepts its refresh token' });
  await run({});
  expect(await requestsAfter(60, 1440)).toEqual([1, 1]);
  const dead = { state: 'dead', message: expect.stringContaining('sign in again'), next_refresh_at: null };
  expect([await sync(), await api.get('/admin/login')]).toMatchObject([dead, dead]);

  await api.post('/admin/auth/upload', { auth: openAi.signIn({ lastRefresh: '2025-01-01T00:00:00Z' }) });
  expect((await sync()).state).toBe('ok');
});

it('answers hosts whose token is good at once while a refresh hangs, and finishes that refresh before it stops', async () => {
  await start();
  let answer;
  openAi.signInService.afterRefresh = () => new Promise((resolve) => (answer = resolve));
  minutesAhead(teardown, 721);
  await sync();
  await waitFor('the refresh', () => answer);
  expect((await sync()).state).toBe('refreshing');
  expect((await host.call('POST /auth', EMPTY_RETRIEVE)).data.auth.tokens.access_token).toBe(login.tokens.access_token);

  const stopped = api.stop();
  setTimeout(answer, 300);
  await stopped;
  const again = await startApi(teardown, { ...api.env, AUTH_RUNNER: 'off' });
  expect(await again.get('/admin/login')).toMatchObject({ state: 'ok', login: { source: 'refresh' } });
});

it('keeps the result of a refresh that the database would not take, and stores it later', async () => {
  await start();
  const insert = jest.spyOn(api.database, 'write');
  openAi.signInService.afterRefresh = async () => insert.mockRejectedValueOnce(new Error('The disk is full'));
  expect(await requestsAfter(721)).toEqual([1]);
  expect((await api.get('/admin/login')).login.source).toBe('upload');
  expect(await requestsAfter(0)).toEqual([1]);
  expect(await api.get('/admin/login')).toMatchObject({ state: 'ok', login: { source: 'refresh' } });
});

it('keeps a login that arrived during a refresh, with the refreshed one behind it to go back to', async () => {
  await start();
  openAi.signInService.afterRefresh = () => api.post('/admin/auth/upload', { auth: openAi.signIn({ user: 'other' }) });
  await run({ refresh: true });
  expect((await api.get('/admin/login/history')).logins).toMatchObject([
    { email: 'other@example.test', current: true },
    { email: 'user-1@example.test', source: 'refresh', spent: false },
    { email: 'other@example.test' },
    { email: 'user-1@example.test', spent: true },
  ]);
});

it('clears away a home that a crash left, but not one that another server may be using', async () => {
  await start();
  const left = join(homes(), 'left');
  mkdirSync(left, { recursive: true });
  writeFileSync(join(left, 'auth.json'), JSON.stringify(login));
  await requestsAfter(0);
  expect(existsSync(left)).toBe(true);
  await requestsAfter(2);
  expect(existsSync(left)).toBe(false);
});

it('names a wrong RUNNER_CODEX_CONFIG at start-up', async () => {
  await expect(startApiWithRunner(teardown, { RUNNER_CODEX_CONFIG: '/nowhere.toml' })).rejects.toThrow(
    /RUNNER_CODEX_CONFIG.*ENOENT/,
  );
});

it.each([
  ['has no account id', { account_id: undefined }],
  ['has a field that Codex cannot read', { oauth_provenance: 'x' }],
])('does not take a login for dead that %s, and so was never sent', async (_name, fault) => {
  await start();
  const good = openAi.signIn();
  await api.post('/admin/auth/upload', { auth: { ...good, tokens: { ...good.tokens, ...fault } } });
  await run({ refresh: true });
  expect([(await sync()).state, openAi.signInService.refreshRequests]).toEqual(['trouble', 0]);

  await api.post('/admin/auth/upload', { auth: { ...good, last_refresh: new Date().toISOString() } });
  expect(await run({})).toMatchObject({ applied: true, runner_state: 'ok' });
});

it("lets an admin's order revive a login that only seemed dead", async () => {
  await start();
  openAi.signInService.outage = 401;
  await run({ refresh: true });
  openAi.signInService.outage = undefined;
  expect([(await sync()).state, (await run({ refresh: true })).applied, (await sync()).state]).toEqual([
    'dead',
    true,
    'ok',
  ]);
});

it('leaves a lease alone that is being renewed, however late its own clock says it is', async () => {
  await start();
  const lease = [sha256(login.tokens.refresh_token), Date.now() + 20_000];
  await api.execute(
    "INSERT INTO refresh_tokens (token_hash, state, attempt, hold_until, failures) VALUES (?, 'begun', 'other', ?, 0)",
    lease,
  );
  expect(await requestsAfter(1441, 1)).toEqual([0, 0]);
});

it('still collects the result of a refresh when another login has arrived, so that the spent one is not restored', async () => {
  await start();
  const write = jest.spyOn(api.database, 'write');
  openAi.signInService.afterRefresh = async () => {
    await api.post('/admin/auth/upload', { auth: apiKeyLogin() });
    await api.app.get(JobsService).idle();
    write.mockRejectedValueOnce(new Error('The disk is full'));
  };
  await requestsAfter(721, 2);
  const { logins } = await api.get('/admin/login/history');
  expect(logins.filter(({ kind }) => kind === 'chatgpt')).toMatchObject([
    { source: 'refresh', spent: false },
    { source: 'upload', spent: true },
  ]);
});

it('reports a folder that it cannot use as trouble, and makes no host wait for it', async () => {
  await start();
  rmSync(homes(), { recursive: true, force: true });
  writeFileSync(homes(), '');
  await requestsAfter(1441);
  expect(await sync()).toMatchObject({ state: 'trouble', message: expect.stringContaining('home cannot be used') });
});

it('does not go on refreshing for a provider that rejects every token', async () => {
  await start();
  jest.spyOn(openAi.accounts, 'accountOf').mockReturnValue(undefined);
  for (const minutes of [0, 16, 16, 16]) {
    minutesAhead(teardown, minutes);
    await sync();
    await api.tick();
    await api.settle();
  }
  expect([openAi.oauth.refreshed, (await api.get('/admin/runner')).runner_state]).toEqual([1, 'fail']);
  expect(await sync()).toMatchObject({ state: 'trouble', message: expect.stringContaining('rejects') });
});

it('tells a brokered host when the runner has been turned off', async () => {
  await start();
  await api.stop();
  api = await startApi(teardown, { ...api.env, AUTH_RUNNER: 'off' });
  expect((await api.withKey(host.key)('POST /sync')).data.login).toMatchObject({
    state: 'trouble',
    message: expect.stringContaining('runner is off'),
  });
});
