import { scratchDir, Teardown, waitFor } from '@codex-fleet/testing';
import { copyFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codexFleet, Fleet } from '../../src/fleet';
import { Relay } from '../../src/relay';
import { installReleasedCdx } from '../../src/released';
import { Scene } from '../../src/scene';
import { Tui } from '../../src/tui';

const teardown = new Teardown();
afterEach(teardown.run);

let scene, openAi, machine;
async function start(env = {}) {
  scene = await Scene.start(teardown, env);
  openAi = scene.openAi;
  machine = scene.machine();
}

const tokenOnHost = () => machine.login().tokens.access_token;
function setClock(hours) {
  const shim = join(machine.tools, 'clock.cjs');
  writeFileSync(shim, `const now = Date.now; Date.now = () => now() + ${hours} * 3600_000;`);
  machine.env.NODE_OPTIONS = `--require ${shim}`;
}

describe('a token that OpenAI rejects early', () => {
  beforeEach(async () => {
    await start();
    await scene.upload(openAi.signIn());
    await scene.enrol(machine);
  });

  it('is replaced after the run that failed', async () => {
    openAi.script({ shell: 'true', meanwhile: async () => openAi.accounts.reject(tokenOnHost()) });
    expect(await machine.exec('hello')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('has sent a new one'),
    });
    expect([openAi.oauth.refreshed, openAi.accounts.accountOf(tokenOnHost())]).toEqual([1, 'account-1']);
  });

  it('is replaced while the TUI stays open', async () => {
    const tui = await Tui.open(teardown, machine);
    await tui.startCodex();
    openAi.script({ shell: 'true', meanwhile: async () => openAi.accounts.reject(tokenOnHost()) });
    await tui.enter('one');
    await waitFor('a new token', () => openAi.oauth.refreshed && openAi.accounts.accountOf(tokenOnHost()));
    openAi.script({ text: 'Working again.' });
    await tui.enter('two');
    expect(await tui.see(/Working again/)).toContain('401');
  });

  it('is not suspected after another failure', async () => {
    const relay = await Relay.insert(teardown, scene.fleet, machine);
    openAi.script({ refusal: 'Not today.' });
    expect((await machine.exec('why the 401 Unauthorized?')).code).toBe(1);
    expect(relay.exchanges.filter(({ sent }) => sent.includes('"rejected"'))).toEqual([]);
  });
});

describe('enrolling a machine that has a newer login', () => {
  let fleets, own;
  beforeEach(async () => {
    await start();
    await scene.upload((fleets = openAi.signIn({ lastRefresh: '2025-01-01T00:00:00Z' })));
    machine.writeLogin((own = openAi.signIn()));
  });

  it('says that it has replaced the login of every host', async () => {
    expect((await scene.enrol(machine)).output).toContain("This host's login has replaced the fleet's");
  });

  it("leaves the fleet's alone if OpenAI rejects it, and says why", async () => {
    openAi.accounts.revoke(own.tokens.refresh_token);
    expect((await scene.enrol(machine)).output).toMatch(/OpenAI rejects it[^]*is saved as/);
    expect([tokenOnHost(), (await scene.fleetLogin()).tokens]).toEqual([fleets.tokens.access_token, fleets.tokens]);
  });

  it('runs meanwhile if it cannot be checked, and offers it again', async () => {
    const failing = jest.spyOn(openAi.chatGpt, 'reply').mockReturnValue([500, {}]);
    expect((await scene.enrol(machine)).output).toMatch(/offers it to the fleet again[^]*In sync/);
    expect(tokenOnHost()).toBe(fleets.tokens.access_token);
    // The next launch does not wait for another check.
    expect((await machine.exec('hello')).stderr).not.toContain('is offered again');
    failing.mockRestore();
    await machine.cdx('sync');
    expect((await scene.fleetLogin()).tokens).toEqual(own.tokens);
  });
});

it.each([
  ['ahead at enrolment', 72, 0],
  ['behind at enrolment', -72, 0],
  ['ahead afterwards', 0, 72],
])('counts what follows the enrolment, and only that, with a clock that is %s', async (_name, then, now) => {
  await start();
  await scene.upload(openAi.signIn());
  machine.writeLogin(openAi.signIn({ account: 'personal' }));
  await machine.shell('codex exec --skip-git-repo-check before');
  setClock(then);
  await scene.enrol(machine);
  setClock(now);
  await machine.shell('codex exec --skip-git-repo-check plain');
  expect((await machine.exec('hello')).code).toBe(0);
  expect(await scene.counted()).toMatchObject({ ...scene.billed(1), events: 2 });
});

describe('after a restore', () => {
  async function backUp() {
    const path = join(scratchDir(teardown), 'backup.sqlite');
    expect((await codexFleet(teardown, scene.fleet.env, 'backup', path).finished).code).toBe(0);
    return path;
  }
  async function restore(path) {
    await scene.fleet.process.signal('SIGTERM');
    const env = { ...scene.fleet.env, DATA_DIR: scratchDir(teardown) };
    copyFileSync(join(scene.fleet.env.DATA_DIR, 'encryption.key'), join(env.DATA_DIR, 'encryption.key'));
    expect((await codexFleet(teardown, env, 'restore', path).finished).code).toBe(0);
    scene.fleet = await Fleet.startOn(teardown, env);
  }

  it('a host keeps its later token until the fleet has a new one, and sends what the backup lacks, once', async () => {
    await start();
    await scene.upload(openAi.signIn({ expiresIn: 3600 }));
    await scene.enrol(machine);
    await machine.exec('in the backup');
    const backup = await backUp();
    await scene.set('runner/run', { refresh: true });
    await machine.exec('not in the backup');
    const token = tokenOnHost();
    await restore(backup);

    const relay = await Relay.insert(teardown, scene.fleet, machine);
    expect((await scene.counted()).events).toBe(1);
    for (let round = 0; round < 2; round++) await machine.cdx('sync');
    expect([tokenOnHost(), await scene.counted()]).toMatchObject([token, { ...scene.billed(), events: 2 }]);
    expect(relay.exchanges.filter(({ route }) => route === 'POST /usage')).toHaveLength(1);

    const next = openAi.signIn({ expiresIn: 3600 });
    await scene.upload(next);
    await machine.cdx('sync');
    expect(tokenOnHost()).toBe(next.tokens.access_token);
  });

  it.each(['present', '0.1.0'])(
    'the %s cdx trades no token for an expired one, even once that is confirmed',
    async (version) => {
      await start();
      await (version === 'present'
        ? scene.enrol(machine)
        : installReleasedCdx(machine, await scene.fleet.register(), version));
      openAi.signInService.outage = 500;
      await scene.upload(openAi.signIn({ expiresIn: -60 }));
      await scene.set('runner/run', { refresh: true });
      const relay = await Relay.insert(teardown, scene.fleet, machine);
      relay.tamper = ({ route, answer }) => (route === 'GET /wrapper/download' ? undefined : answer);
      await machine.cdx('sync');
      const backup = await backUp();
      openAi.signInService.outage = undefined;
      await scene.set('runner/run', { refresh: true });
      await machine.cdx('sync');
      await restore(backup);
      await machine.cdx('sync');
      openAi.signInService.outage = 500;
      await scene.set('login/confirm');
      await scene.set('runner/run', { refresh: true });
      expect((await machine.exec('hello')).code).toBe(0);
      expect((await machine.cdx('-W')).stdout.includes('0.1.0')).toBe(version === '0.1.0');
    },
  );
});

describe('under the rate limit', () => {
  let host;
  const useUpTheLimit = () => waitFor('the limit', async () => (await host.call('GET /wrapper')).status === 429);
  beforeEach(async () => {
    await start({ RATE_LIMIT_GLOBAL_PER_MINUTE: '20', RATE_LIMIT_GLOBAL_WINDOW: '6' });
    await scene.upload(openAi.signIn());
    host = await scene.enrol(machine);
  });
  /** Of a window that has only just begun, so that the pause is not over before cdx has started. */
  async function useUpAFreshLimit() {
    await useUpTheLimit();
    await waitFor('the next window', async () => (await host.call('GET /wrapper')).status === 200);
    await useUpTheLimit();
  }

  it.each([0, 72, -72])('waits for a token if it has none, with a clock that is off by %i hours', async (hours) => {
    rmSync(machine.authJson);
    setClock(hours);
    await useUpAFreshLimit();
    expect(await machine.exec('hello')).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('asked for a pause'),
    });
  });

  it('starts at once on the token that it has, and waits to report the usage', async () => {
    await useUpAFreshLimit();
    openAi.script({ meanwhile: useUpAFreshLimit });
    const { code, stderr } = await machine.exec('hello');
    expect([code, stderr]).toEqual([0, expect.stringMatching(/Not synced[^]*tokens used[^]*asked for a pause/)]);
    expect(await scene.counted()).toMatchObject({ ...scene.billed(), events: 1 });
  });
});

it('stops calling once its host has been removed, though Codex goes on', async () => {
  await start();
  await scene.upload(openAi.signIn());
  const host = await scene.enrol(machine);
  const relay = await Relay.insert(teardown, scene.fleet, machine);
  // With this clock cdx's pauses of a minute pass in a tenth of a second.
  const shim = join(machine.tools, 'clock.cjs');
  writeFileSync(shim, 'const now = Date.now, began = now(); Date.now = () => began + (now() - began) * 600;');
  machine.env.NODE_OPTIONS = `--require ${shim}`;
  machine.useProbe("console.log('running'); process.stdin.resume();");
  const run = machine.start(machine.cdxPath);
  await run.printed(/running/);

  await scene.fleet.admin(`DELETE /admin/hosts/${host.id}`);
  const refusals = () => relay.exchanges.filter(({ answer }) => answer.includes('key_revoked'));
  await waitFor('the refusal', () => refusals().length);
  await sleep(3000);
  expect((await run.endInput()).stderr).toContain('Invalid API key');
  expect(refusals()).toHaveLength(1);
});
