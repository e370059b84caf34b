import { FakeService, personalTokenLogin, Teardown } from '@codex-fleet/testing';
import { daysAhead, EMPTY_RETRIEVE, startApiWithRunner } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

let api, openAi, receiver, auth, token;
async function start(env = {}) {
  ({ api, openAi } = await startApiWithRunner(teardown, env));
  receiver = await FakeService.start(teardown, { body: 'ok' });
  await api.post('/admin/webhooks', { url: receiver.url });
  auth = openAi.accounts.createPersonalToken({ user: 'owner', account: 'team' });
  token = auth.personal_access_token;
}
async function upload(login) {
  const answer = await api.post('/admin/auth/upload', { auth: login });
  await api.settle();
  return answer;
}
async function alerts() {
  await api.settle();
  await api.tick();
  await api.settle();
  return receiver.requests.map(({ body }) => JSON.parse(body));
}
const status = () => api.get('/admin/login');
const sync = async (body = {}) => (await (await api.register()).call('POST /sync', body)).data.login;

it('takes an upload, learns whose it is, reads its quota and account, and never refreshes it', async () => {
  await start();
  expect(await upload(auth)).toMatchObject({ status: 'updated', warning: null });
  expect(await status()).toMatchObject({
    state: 'ok',
    next_refresh_at: null,
    login: { kind: 'personal_access_token', email: 'owner@example.test', plan: 'business', proven: true },
  });
  expect((await api.post('/admin/chatgpt/usage/refresh')).snapshot).toMatchObject({ status: 'ok' });
  expect((await api.get('/admin/chatgpt/account')).lifetime_tokens).toBe(12_345);
  expect(await api.post('/admin/runner/run', { turn: true })).toMatchObject({ reason: null, runner_state: 'ok' });
  expect(openAi.billed).toMatchObject([{ bearerToken: token }]);

  daysAhead(teardown, 30);
  await api.runRefresher();
  expect([await alerts(), (await status()).state, openAi.proxy.refused]).toEqual([[], 'ok', []]);
  const stored = await Promise.all(
    ['settings', 'audit_log', 'auth_versions'].map((table) => api.rows(`SELECT * FROM ${table}`)),
  );
  expect(JSON.stringify([stored, api.logs, await status()])).not.toContain(token);
});

it('serves hosts with the runner off, and shows no owner for a token that OpenAI has not named', async () => {
  await start({ AUTH_RUNNER: 'off' });
  await upload(auth);
  expect((await status()).login.email).toBe('owner@example.test');
  expect(await sync()).toMatchObject({ state: 'ok', auth });
  await upload(personalTokenLogin());
  expect((await status()).login.email).toBeNull();
  expect((await api.post('/admin/chatgpt/usage/refresh')).snapshot).toMatchObject({ status: 'error' });
});

it('is dead once OpenAI rejects it, and alive again with a new one', async () => {
  await start();
  await upload(auth);
  openAi.accounts.reject(token);
  await api.post('/admin/chatgpt/usage/refresh');
  expect(await alerts()).toMatchObject([
    { event: 'login.dead', message: expect.stringContaining('personal access token') },
  ]);
  expect((await sync()).state).toBe('dead');
  expect(await sync({ offer: openAi.accounts.createPersonalToken(), replace: true })).toMatchObject({
    offer: 'taken',
    state: 'ok',
  });
});

it('is not taken for dead when OpenAI cannot be asked', async () => {
  const down = await FakeService.start(teardown, { status: 503, body: 'Later' });
  await start({ CODEX_AUTHAPI_BASE_URL: down.url });
  await upload(auth);
  expect((await api.post('/admin/runner/run')).reason).toContain('503');
  expect((await status()).state).toBe('ok');
});

describe('beside a ChatGPT login', () => {
  let real;
  beforeEach(async () => {
    await start();
    await upload((real = openAi.signIn({ lastRefresh: '2025-01-01T00:00:00Z' })));
  });

  it('replaces it from a host only by choice and if OpenAI accepts it, and gives way when it is rejected', async () => {
    expect((await sync({ offer: auth })).offer).toBe('declined');
    // The tokens of the fleet's account, which Codex would ignore.
    const disguised = { ...openAi.signIn(), auth_mode: undefined, ...auth };
    expect((await sync({ offer: disguised })).offer).toBe('declined');
    expect((await sync({ offer: personalTokenLogin(), replace: true })).offer_reason).toBe('OpenAI rejects it');
    expect((await sync({ offer: auth, replace: true })).offer).toBe('taken');
    expect(await alerts()).toMatchObject([{ message: expect.stringContaining('with a personal access token') }]);
    expect((await status()).login.proven).toBe(false);

    openAi.accounts.reject(token);
    await api.post('/admin/runner/run');
    await api.runRefresher();
    expect((await sync()).auth.tokens.access_token).toBe(real.tokens.access_token);
  });

  it("refuses the fleet's own access token and a placeholder under that name, whatever `auths` says", async () => {
    const auths = { 'api.openai.com': { token } };
    expect((await upload({ personal_access_token: real.tokens.access_token, auths })).warning).toContain(
      'no refresh token',
    );
    const placeholder = { auth: { personal_access_token: 'changeme', auths } };
    expect((await api.admin('POST /admin/auth/upload', placeholder)).status).toBe(422);
    expect((await status()).login.kind).toBe('chatgpt');
  });

  it('gives a brokered host no refresh token that came in the same file', async () => {
    const mixed = { ...openAi.signIn(), auth_mode: undefined, ...auth };
    await upload(mixed);
    const { auth: copy } = await sync();
    expect(copy).toMatchObject(auth);
    expect(JSON.stringify(copy)).not.toContain(mixed.tokens.refresh_token);
    expect((await (await api.register()).call('POST /auth', EMPTY_RETRIEVE)).data.auth).toMatchObject(auth);
  });
});
