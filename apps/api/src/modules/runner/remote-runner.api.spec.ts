import { chatGptLogin, FakeService, OUTSIDE_FAILURES, Teardown, waitFor } from '@codex-fleet/testing';
import { EMPTY_RETRIEVE, minutesAhead, startApi, startApiOn, WIRE_TIME } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

const loginOn = (day) => chatGptLogin({ lastRefresh: `2025-01-0${day}T00:00:00Z`, expiresIn: 864_000 });
let api, runner, host, login;
beforeEach(async () => {
  runner = await FakeService.start(teardown, { body: { status: 'ok' } });
  api = await startApi(teardown, { AUTH_RUNNER: 'embedded', AUTH_RUNNER_URL: `${runner.url}/verify` });
  host = await api.register();
  await api.post('/admin/auth/upload', { auth: (login = loginOn(2)) });
});

async function retrieve() {
  const { data } = await api.withKey(host.key)('POST /auth', EMPTY_RETRIEVE);
  await api.settle();
  return data;
}

async function checksAfter(...waits) {
  const counts = [];
  for (const minutes of waits) {
    minutesAhead(teardown, minutes);
    await retrieve();
    counts.push(runner.requests.length);
  }
  return counts;
}

it('says that there is none, and refuses a run, with AUTH_RUNNER=off', async () => {
  for (const env of [{}, { AUTH_RUNNER_URL: runner.url, AUTH_RUNNER: 'off' }]) {
    const bare = await startApi(teardown, env);
    expect(await bare.get('/admin/runner')).toMatchObject({
      enabled: false,
      runner_state: null,
      latest_validation: null,
      counts: { validations_24h: 0 },
    });
    expect((await bare.admin('POST /admin/runner/run')).status).toBe(503);
  }
  const unseeded = await startApi(teardown, { AUTH_RUNNER: 'embedded', AUTH_RUNNER_URL: runner.url });
  expect((await unseeded.admin('POST /admin/runner/run')).status).toBe(404);
});

it('checks on the first request after a boot and every 8 hours, however busy the fleet', async () => {
  expect(runner.requests).toEqual([]);
  expect(await checksAfter(0, 240, 239, 2)).toEqual([1, 1, 1, 2]);
  expect(JSON.parse(runner.requests[0].body)).toMatchObject({
    auth_json: login,
    base_url: 'http://api',
    timeout_seconds: 8,
  });
  const { boot_id } = await api.get('/admin/runner');

  await api.stop();
  api = await startApiOn(teardown, api.env);
  expect(await checksAfter(0)).toEqual([3]);
  const status = await api.get('/admin/runner');
  expect(status).toMatchObject({
    enabled: true,
    runner_state: 'ok',
    state: 'ok',
    runner_last_ok: expect.stringMatching(WIRE_TIME),
    counts: { validations_24h: 3 },
  });
  expect(status.boot_id).not.toBe(boot_id);
});

it('tries again a minute after a failure, then every 15, and masks tokens in the reason', async () => {
  runner.reply = { body: { status: 'fail', reason: `401 for ${login.tokens.refresh_token}` } };
  expect(await checksAfter(0, 0.5, 0.6, 14, 1.1)).toEqual([1, 1, 2, 2, 3]);
  expect(await retrieve()).toMatchObject({
    auth: login,
    versions: { runner_enabled: true, runner_state: 'fail', runner_last_ok: null },
  });
  expect((await api.get('/admin/runner')).latest_validation).toMatchObject({ status: 'fail', reason: '401 for …' });
});

it('keeps a login that the runner refreshed, even in a failed check, but never an older or a broken one', async () => {
  const applies = async (status, updated_auth) => {
    runner.reply = { body: { status, updated_auth } };
    return (await api.post('/admin/runner/run')).applied;
  };
  const sameTime = loginOn(3);
  expect([
    await applies('fail', loginOn(3)),
    await applies('ok', sameTime),
    await applies('ok', loginOn(1)),
    await applies('ok', {}),
  ]).toEqual([true, true, false, false]);
  expect((await retrieve()).auth).toMatchObject(sameTime);
  expect(await api.get('/admin/runner')).toMatchObject({
    counts: { runner_store_24h: 3 },
    latest_validation: { reason: expect.stringContaining('unusable login') },
  });
});

it('does not undo a move to another account that was made during a check', async () => {
  const moved = chatGptLogin({ account: 'other', lastRefresh: '2025-01-03T00:00:00Z' });
  runner.reply = {
    meanwhile: () => api.post('/admin/auth/upload', { auth: moved }),
    body: { status: 'ok', updated_auth: loginOn(4) },
  };
  await api.post('/admin/runner/run');
  runner.reply = { body: { status: 'ok' } };
  expect((await retrieve()).auth).toMatchObject(moved);
});

it('makes its first check once there is a login', async () => {
  api = await startApi(teardown, { AUTH_RUNNER: 'embedded', AUTH_RUNNER_URL: runner.url });
  host = await api.register();
  expect(await checksAfter(0)).toEqual([0]);
  await api.post('/admin/auth/upload', { auth: login });
  expect(await checksAfter(0, 1)).toEqual([1, 1]);
});

it('records every kind of failure, and follows no redirect with the login', async () => {
  const elsewhere = await FakeService.start(teardown);
  for (const [reply, message] of [
    ...OUTSIDE_FAILURES,
    [{ status: 307, headers: { location: elsewhere.url } }, 'HTTP 307'],
  ]) {
    runner.reply = reply;
    expect((await api.post('/admin/runner/run')).runner_state).toBe('fail');
    expect((await api.get('/admin/runner')).latest_validation.reason).toContain(message);
  }
  expect(elsewhere.requests).toEqual([]);
});

it('checks a newly stored login in the background, so a hanging runner holds up no host', async () => {
  const hanging = new Teardown();
  teardown.add(hanging.run);
  const slow = await FakeService.start(hanging, { hang: true });
  await api.stop();
  api = await startApiOn(teardown, { ...api.env, AUTH_RUNNER_URL: slow.url });

  const newer = loginOn(4);
  expect((await api.withKey(host.key)('POST /auth', { command: 'store', auth: newer })).data.status).toBe('updated');
  await waitFor('the check', () => slow.requests.length);
  expect(JSON.parse(slow.requests[0].body).auth_json).toMatchObject(newer);
  expect((await api.withKey(host.key)('POST /auth', EMPTY_RETRIEVE)).data.auth).toMatchObject(newer);
  await hanging.run();
});

it('leaves the refresh to a runner that only tries logins, until its Codex would make one', async () => {
  await retrieve();
  runner.requests.length = 0;
  minutesAhead(teardown, 6 * 1440);
  await api.runRefresher();
  minutesAhead(teardown, 1440);
  await api.runRefresher();
  expect(runner.requests.map(({ body }) => JSON.parse(body).action)).toEqual(['refresh']);

  const refreshed = loginOn(3);
  runner.reply = { body: { status: 'ok', updated_auth: refreshed } };
  minutesAhead(teardown, 3 * 1440 - 3);
  await api.runRefresher();
  expect((await retrieve()).auth.tokens).toEqual(refreshed.tokens);
});

it('counts a refresh as perhaps made when the runner breaks off, and then keeps the token from it', async () => {
  runner.reply = { status: 502 };
  await api.post('/admin/runner/run', { refresh: true });
  expect((await api.get('/admin/login')).state).toBe('interrupted');

  runner.requests.length = 0;
  await api.post('/admin/runner/run');
  await api.post('/admin/runner/run', { refresh: true });
  expect(runner.requests.length).toBeGreaterThan(0);
  expect(JSON.stringify(runner.requests)).not.toContain(login.tokens.refresh_token);
});
