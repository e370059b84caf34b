import { filesHolding, scratchDir, Teardown, waitFor } from '@codex-fleet/testing';
import { dirname } from 'node:path';
import { codexFleet } from '../src/fleet';
import { Scene } from '../src/scene';

const teardown = new Teardown();
afterEach(teardown.run);

let scene, openAi;
async function start(env = {}) {
  scene = await Scene.start(teardown, env);
  openAi = scene.openAi;
}

const loginStatus = async (fleet = scene.fleet) => (await fleet.admin('GET /admin/login')).data;
const refreshTokensIn = (folder) => filesHolding(folder, openAi.accounts.issuedRefreshTokens);
const never = () => new Promise(() => undefined);

/** Starts a refresh, and kills the server while the fake is at that step. Resolves to a way to let the fake go on. */
async function killDuring(step) {
  let goOn;
  openAi.signInService[step] = () => new Promise((resolve, reject) => (goOn = { resolve, reject }));
  scene.fleet.admin('POST /admin/runner/run', { refresh: true }).catch(never);
  await waitFor('the refresh', () => goOn);
  openAi.signInService[step] = undefined;
  await scene.fleet.process.killAll();
  return goOn;
}

it('lets 10 hosts start together on an expired token, with one refresh between all servers', async () => {
  await start();
  const servers = [scene.fleet, await scene.fleet.peer()];
  const machines = Array.from({ length: 10 }, () => scene.machine());
  await Promise.all(machines.map((machine, index) => scene.enrol(machine, {}, servers[index % 2])));

  // The refresh is held until the hosts are starting, or the server would have made it before they ask.
  let release;
  const held = new Promise((resolve) => (release = resolve));
  openAi.signInService.beforeRefresh = () => held;
  await scene.upload(openAi.signIn({ expiresIn: -60 }));
  const runs = machines.map((machine) =>
    machine.start(machine.cdxPath, '--debug', 'exec', '--skip-git-repo-check', 'hello'),
  );
  await Promise.all(runs.map((run) => run.printed(/Syncing with/)));
  release();

  expect((await Promise.all(runs.map((run) => run.endInput()))).map(({ code }) => code)).toEqual(Array(10).fill(0));
  expect([openAi.signInService.refreshRequests, openAi.oauth]).toEqual([1, { refreshed: 1, refused: 0, revoked: 0 }]);
  expect(await scene.counted()).toMatchObject({ ...scene.billed(), events: 10 });
  expect(machines.flatMap((machine) => refreshTokensIn(dirname(machine.home)))).toEqual([]);
}, 180_000);

async function killOnceCodexHasWritten() {
  (await killDuring('afterRefresh')).resolve();
  await waitFor(
    'the result',
    () => filesHolding(scene.fleet.env.DATA_DIR, openAi.accounts.issuedRefreshTokens.slice(1)).length,
  );
}

it('loses nothing when the server is killed after Codex wrote its result', async () => {
  await start();
  await scene.upload(openAi.signIn());
  await killOnceCodexHasWritten();

  scene.fleet = await scene.fleet.startAgain();
  expect(await loginStatus()).toMatchObject({ state: 'ok', login: { source: 'refresh' } });
  expect(refreshTokensIn(scene.fleet.env.DATA_DIR)).toEqual([]);
  expect(await scene.set('runner/run', { refresh: true })).toMatchObject({ applied: true, runner_state: 'ok' });
  expect(openAi.oauth).toEqual({ refreshed: 2, refused: 0, revoked: 0 });
});

if (TEST_DATABASE === 'mysql') {
  it('has another server go on serving, say so, and leave the token alone until the killed one is back', async () => {
    await start();
    await scene.upload(openAi.signIn());
    const peer = await scene.fleet.peer();
    await killOnceCodexHasWritten();

    await waitFor('the lease to lapse', async () => (await loginStatus(peer)).state === 'interrupted');
    await peer.admin('POST /admin/runner/run', { refresh: true });
    const machine = scene.machine();
    await scene.enrol(machine, {}, peer);
    expect(await machine.exec('hello')).toMatchObject({ code: 0, stderr: expect.stringContaining('was cut short') });

    await scene.fleet.startAgain();
    expect(await loginStatus(peer)).toMatchObject({ state: 'ok', login: { source: 'refresh' } });
    expect(openAi.signInService.refreshRequests).toBe(1);
  }, 120_000);
}

it('loses nothing when the server is killed before the token was spent, and sends it again only after the expiry', async () => {
  await start();
  const machine = scene.machine();
  await scene.enrol(machine);
  // It outlives the lease, so only its expiry can be what the server waits for.
  const login = openAi.signIn({ expiresIn: 33 });
  await scene.upload(login);
  (await killDuring('beforeRefresh')).reject(new Error('dropped'));

  let wasExpired;
  openAi.signInService.beforeRefresh = async () => (wasExpired = !openAi.accounts.accountOf(login.tokens.access_token));
  scene.fleet = await scene.fleet.startAgain();
  await waitFor('the expiry', () => !openAi.accounts.accountOf(login.tokens.access_token));
  expect((await machine.exec('hello')).code).toBe(0);
  expect([wasExpired, openAi.oauth]).toEqual([true, { refreshed: 1, refused: 0, revoked: 0 }]);
}, 120_000);

it('signs in from the command line', async () => {
  await start();
  const command = codexFleet(teardown, scene.fleet.env, 'login');
  await command.printed(/FAKE-C0DE\s+Device codes must first be turned on.*\n.*cdx login/);
  openAi.signInService.deviceApproval = { user: 'owner' };
  expect(await command.finished).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('signed in as owner@example.test'),
  });

  const cancelled = codexFleet(teardown, scene.fleet.env, 'login');
  openAi.signInService.deviceApproval = undefined;
  await cancelled.printed(/replaces the fleet's login/);
  expect(await cancelled.signal('SIGINT')).toMatchObject({ code: 1, stderr: expect.stringContaining('cancelled') });
});

describe('codex-fleet runner', () => {
  const AUTH_RUNNER_SECRET = 'a-secret-for-the-runner';
  let url, runnerData;
  beforeEach(async () => {
    await start();
    await scene.fleet.process.signal('SIGTERM');
    runnerData = scratchDir(teardown);
    const runner = codexFleet(
      teardown,
      { ...scene.fleet.env, PORT: '0', DATA_DIR: runnerData, AUTH_RUNNER_SECRET },
      'runner',
    );
    [, url] = await runner.printed(/listening on (\S+)\n/);
    Object.assign(scene.fleet.env, { AUTH_RUNNER_URL: `${url}/verify`, AUTH_RUNNER_SECRET });
  });

  const post = (body, secret = AUTH_RUNNER_SECRET) =>
    fetch(url, { method: 'POST', headers: { authorization: `Bearer ${secret}` }, body: JSON.stringify(body) });

  it('speaks the plain protocol to whoever has the secret, and never sends one token twice', async () => {
    const auth_json = openAi.signIn();
    expect([(await post({ auth_json }, 'another')).status, (await post({})).status]).toEqual([401, 422]);
    const good = await (await post({ auth_json, base_url: 'http://api', timeout_seconds: 8 })).json();
    expect(good).toEqual({
      status: 'ok',
      outcome: 'ok',
      latency_ms: expect.any(Number),
      codex_version: expect.any(String),
    });

    openAi.accounts.reject(auth_json.tokens.access_token);
    const [first, second] = await Promise.all([1, 2].map(async () => (await post({ auth_json })).json()));
    expect([openAi.accounts.accountOf(first.updated_auth.tokens.access_token), second.updated_auth]).toEqual([
      'account-1',
      first.updated_auth,
    ]);
    expect(openAi.signInService.refreshRequests).toBe(1);

    const unguarded = await codexFleet(teardown, { PORT: '0', DATA_DIR: runnerData }, 'runner').finished;
    expect(unguarded).toMatchObject({ code: 1, stderr: expect.stringContaining('AUTH_RUNNER_SECRET must be set') });
  });

  it('keeps a result for a server that was killed while it waited, and no longer', async () => {
    scene.fleet = await scene.fleet.startAgain();
    await scene.upload(openAi.signIn());
    (await killDuring('afterRefresh')).resolve();

    scene.fleet = await scene.fleet.startAgain();
    await waitFor('the result', async () => (await loginStatus()).login.source === 'refresh');
    await waitFor('the runner to forget it', () => refreshTokensIn(runnerData).length === 0);
    expect(await scene.set('runner/run', { refresh: true })).toMatchObject({ applied: true, runner_state: 'ok' });
    expect(openAi.oauth).toEqual({ refreshed: 2, refused: 0, revoked: 0 });
  });
});
