import { chatGptLogin, Teardown, waitFor } from '@codex-fleet/testing';
import { Relay } from '../../src/relay';
import { Scene } from '../../src/scene';
import { Tui } from '../../src/tui';

const teardown = new Teardown();
afterEach(teardown.run);

let scene, machine, host;
async function start(fields = {}, env = {}) {
  scene = await Scene.start(teardown, env);
  await scene.upload(scene.openAi.signIn());
  machine = scene.machine();
  machine.useProbe("console.log('ran')");
  host = await scene.enrol(machine, { fqdn: 'web-1.test', ...fields });
}

const setQuota = (quota) => {
  Object.assign(scene.openAi.chatGpt.quota, quota);
  return scene.set('chatgpt/usage/refresh');
};
const STARTED = { code: 0, stdout: 'ran\n' };
const stopped = (reason) => ({ code: 1, stdout: '', stderr: expect.stringContaining(reason) });

it('makes one request for a whole run, and ends with one line that has colour only on a terminal', async () => {
  await start();
  await scene.set('config/store', { settings: { model: 'gpt-5.5' } });
  await scene.set('agents/store', { content: 'Rules.' });
  await scene.set('slash-commands/store', { filename: 'a.md', prompt: 'A' });
  await setQuota({ fiveHours: 85 });
  const relay = await Relay.insert(teardown, scene.fleet, machine);
  await machine.cdx('sync');
  relay.exchanges.length = 0;

  expect((await machine.cdx()).stderr.split('\n')).toEqual([
    'cdx: 5 hours 15% left, resets in 2h 30m · week 66% left',
    '',
  ]);
  expect(relay.exchanges.map(({ route }) => route)).toEqual(['POST /sync']);

  const tui = await Tui.open(teardown, machine);
  const isColoured = async (prefix) => {
    await tui.enter(`clear; ${prefix} .local/bin/cdx; echo "exit $? ${prefix}."`);
    await tui.see(new RegExp(`exit 0 ${prefix}\\.`));
    return (await tui.screen('-e')).includes('\x1b[38;5;208m');
  };
  expect([await isColoured('A=1'), await isColoured('NO_COLOR=1')]).toEqual([true, false]);
});

it('warns near the limit and stops at it, but not a VIP, a fleet that only warns, or a command that spends nothing', async () => {
  await start();
  await scene.set('quota-mode', { hard_fail: true, limit_percent: 90 });
  await setQuota({ week: 80 });
  expect(await machine.cdx()).toMatchObject({ ...STARTED, stderr: expect.stringContaining('near the limit of 90%') });
  await setQuota({ week: 90 });
  expect([await machine.cdx(), await machine.cdx('--execute', 'hello')]).toMatchObject(
    Array(2).fill(stopped('the week is at 90%')),
  );
  expect(await machine.cdx('mcp', 'list')).toMatchObject({ ...STARTED, stderr: '' });

  const warned = { ...STARTED, stderr: expect.stringContaining('the week is at 90%') };
  await scene.set(`hosts/${host.id}/vip`, { vip: true });
  expect(await machine.cdx()).toMatchObject(warned);
  await scene.set(`hosts/${host.id}/vip`, { vip: false });
  await scene.set('quota-mode', { hard_fail: false });
  expect(await machine.cdx()).toMatchObject(warned);
});

it("stops when the day's allowance is used, and says only that in silent mode", async () => {
  await start();
  await scene.set('quota-mode', { hard_fail: true, week_partition: 5 });
  await scene.set('cdx-silent', { silent: true });
  await setQuota({ week: 53 });
  expect(await machine.cdx()).toMatchObject({ ...STARTED, stderr: '' });
  await setQuota({ week: 54 });
  expect(await machine.cdx()).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^cdx: The quota for today is at 100%.*\n$/),
  });
});

it('lets a quota that is unknown block no one', async () => {
  await start({}, { CHATGPT_BASE_URL: 'http://127.0.0.1:1/' });
  expect(await machine.cdx()).toMatchObject({ ...STARTED, stderr: expect.not.stringContaining('%') });
});

it('leaves a fleet alone that has asked for a pause, and runs meanwhile', async () => {
  await start({}, { RATE_LIMIT_GLOBAL_PER_MINUTE: '6', RATE_LIMIT_GLOBAL_WINDOW: '200' });
  await waitFor('the limit', async () => (await host.call('POST /sync')).status === 429);
  const relay = await Relay.insert(teardown, scene.fleet, machine);
  expect([await machine.cdx(), await machine.cdx()]).toMatchObject([
    STARTED,
    { ...STARTED, stderr: expect.stringContaining('a pause of') },
  ]);
  expect(relay.exchanges).toHaveLength(1);
});

describe('with the server out of reach', () => {
  it('runs on an unexpired token after a short wait, and not on an expired one', async () => {
    await start();
    scene.fleet.process.child.kill('SIGSTOP');
    expect(await machine.cdx()).toMatchObject({ ...STARTED, stderr: expect.stringContaining('no answer within 3 s') });

    await scene.fleet.process.killAll();
    const { tokens } = chatGptLogin({ expiresIn: -1 });
    machine.writeLogin({ ...machine.login(), tokens: { ...tokens, refresh_token: '' } });
    expect([await machine.cdx(), await machine.cdx('mcp', 'list')]).toMatchObject([stopped('has expired'), STARTED]);
  });

  it('does not run if the kill switch was on', async () => {
    await start();
    await scene.set('api/state', { disabled: true });
    expect(await machine.cdx()).toMatchObject(stopped('turn the kill switch off'));
    await scene.fleet.process.killAll();
    expect(await machine.cdx()).toMatchObject(stopped('kill switch was on'));
  });
});

it('loses its login as soon as it is made insecure, though the fleet then tells it nothing else', async () => {
  await start();
  await scene.set(`hosts/${host.id}/secure`, { secure: false });
  expect([await machine.cdx(), machine.login()]).toMatchObject([stopped('Ask an admin to allow it access'), undefined]);
});

describe('an insecure host', () => {
  const launch = async () => {
    const cdx = machine.start(machine.cdxPath);
    await cdx.printed(/ready/);
    return cdx;
  };
  beforeEach(async () => {
    await start({ secure: false });
    machine.useProbe("console.log('ready'); process.stdin.resume()");
  });

  it.each(['SIGTERM', 'SIGHUP', 'SIGINT'])('keeps the login until its last cdx has ended, if by %s', async (signal) => {
    const [first, last] = [await launch(), await launch()];
    await first.endInput();
    await machine.cdx('sync');
    expect(machine.login()).toBeDefined();
    await last.signal(signal);
    expect(machine.login()).toBeUndefined();
  });

  it('loses the login on a signal that comes before Codex has started', async () => {
    await scene.set('codex-version', { selection: '1.0.0' });
    // npm, finding no registry, keeps trying.
    const cdx = machine.start('env', '-u', 'CDX_CODEX_BIN', 'npm_config_fetch_retries=5', machine.cdxPath);
    await cdx.printed(/Installing Codex/);
    expect(machine.login()).toBeDefined();
    await cdx.signal('SIGTERM');
    expect(machine.login()).toBeUndefined();
  });

  it('runs offline on what a killed run left only if it is less than a day old, and then removes it', async () => {
    const killedWith = async (hoursOld) => {
      machine.writeLogin({ ...left, last_refresh: new Date(Date.now() - hoursOld * 3_600_000).toISOString() });
      return [(await machine.cdx()).code, machine.login()];
    };
    await (await launch()).killAll();
    const left = machine.login();
    await scene.fleet.process.killAll();
    expect([await killedWith(23), await killedWith(25), (await machine.cdx()).code]).toEqual([
      [0, undefined],
      [1, undefined],
      1,
    ]);
  });

  it('does not have its window held open by cdx sync, and reports usage after it has closed', async () => {
    const windowEnd = async () =>
      (await scene.fleet.admin('GET /admin/hosts/insecure')).data.hosts[0].insecure_enabled_until;
    await scene.set(`hosts/${host.id}/insecure/disable`);
    await scene.set(`hosts/${host.id}/insecure/enable`);
    const end = await windowEnd();
    await waitFor('a second to pass', () => Date.now() > Date.parse(end) - 598_500);
    await machine.cdx('sync');
    expect(await windowEnd()).toBe(end);

    delete machine.env.CDX_CODEX_BIN;
    machine.writeLogin(scene.openAi.signIn({ account: 'personal' }));
    await machine.shell('codex exec --skip-git-repo-check hello');
    await scene.set(`hosts/${host.id}/insecure/disable`);
    expect(await machine.cdx('sync')).toMatchObject(stopped('Ask an admin to allow it access'));
    expect(await scene.counted()).toMatchObject({ events: 1 });
  });
});
