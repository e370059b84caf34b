import { apiKeyLogin, Teardown } from '@codex-fleet/testing';
import { rmSync } from 'node:fs';
import { Relay } from '../../src/relay';
import { installReleasedCdx, releases } from '../../src/released';
import { Scene } from '../../src/scene';

const teardown = new Teardown();
afterEach(teardown.run);

let scene, openAi, machine, host, key;
async function start({ signedIn = true } = {}) {
  ({ openAi } = scene = await Scene.start(teardown));
  if (signedIn) await scene.upload(openAi.signIn());
  machine = scene.machine();
  host = await scene.enrol(machine);
  key = apiKeyLogin().OPENAI_API_KEY;
}

async function spendTheWeek(more = {}) {
  openAi.chatGpt.quota.week = 100;
  Object.assign(openAi.chatGpt, more);
  await scene.set('chatgpt/usage/refresh');
}

const provider = (auth) =>
  `model_provider = "own"\nmodel_providers.own = { name = "own", base_url = "${openAi.url}/v1", ${auth} }\n`;
const ownProvider = () => provider(`experimental_bearer_token = "${key}"`);
const saying = (code, text) => ({ code, stderr: expect.stringContaining(text) });
const payers = () => openAi.billed.map(({ bearerToken }) => (bearerToken === key ? 'key' : 'login'));

it("passes another provider and CODEX_API_KEY, and stops what would still use the fleet's login", async () => {
  await start();
  machine.write('own.config.toml', ownProvider());
  machine.write('proxy.config.toml', provider('requires_openai_auth = true'));
  machine.env.OPENAI_API_KEY = key;
  const onThePlan = async () => [(await machine.exec('hi')).code, (await machine.exec('-p', 'proxy', 'hi')).code];
  expect([await onThePlan(), payers()]).toEqual([
    [0, 0],
    ['login', 'login'],
  ]);

  await spendTheWeek();
  expect(await onThePlan()).toEqual([1, 1]);
  expect(await machine.exec('-p', 'own', 'hi')).toMatchObject({
    code: 0,
    stderr: expect.not.stringContaining('quota'),
  });
  machine.env.CODEX_API_KEY = key;
  const run = await machine.exec('hi');
  expect([run, await machine.cdx()]).toMatchObject([saying(0, 'that key pays'), saying(1, 'An admin can')]);
  expect([payers().slice(2), run.stderr.includes(key)]).toEqual([['key', 'key'], false]);
});

it('needs no login for another provider, online or offline, but obeys the kill switch', async () => {
  await start({ signedIn: false });
  machine.write('config.toml', ownProvider() + openAi.configToml);
  const quiet = { code: 0, stderr: expect.not.stringContaining('Sign in') };
  expect([await machine.exec('hi'), await machine.cdx('mcp', 'list')]).toMatchObject([quiet, quiet]);
  expect((await machine.cdx('--doctor')).stdout).toContain('Another provider pays');

  const relay = await Relay.insert(teardown, scene.fleet, machine);
  const offline = async () => {
    relay.tamper = () => undefined;
    const run = await machine.exec('hi');
    relay.tamper = ({ answer }) => answer;
    return run;
  };
  expect(await offline()).toMatchObject(saying(0, 'Not synced'));
  await scene.set('api/state', { disabled: true });
  expect([await machine.exec('hi'), await offline()]).toMatchObject(Array(2).fill(saying(1, 'kill switch')));
  expect(payers()).toEqual(['key', 'key']);
});

it('does not wait for the refresh of an expired login that it will not use', async () => {
  await start({ signedIn: false });
  machine.useProbe('');
  let finishRefresh;
  const refreshing = new Promise((resolve) => (finishRefresh = resolve));
  openAi.signInService.beforeRefresh = () => refreshing;
  await scene.upload(openAi.signIn({ expiresIn: -1 }));
  const { code, stderr } = await machine.cdx('--debug', '--oss');
  finishRefresh();
  expect([code, stderr]).toEqual([0, expect.stringContaining(' and refreshing,')]);
  expect(stderr).not.toMatch(/Not synced|Waiting/);
});

it("goes by the provider that this very sync brings, and by the thread's own in the TUI's resume", async () => {
  await start();
  const [, id] = /session id: (\S+)/.exec((await machine.exec('hi')).stderr);
  await spendTheWeek();
  machine.useProbe('');
  await scene.set('config/store', { settings: { custom_toml: 'model_provider = "ollama"' } });
  expect([(await machine.cdx()).code, (await machine.cdx('resume', id)).code]).toEqual([0, 1]);
  await scene.set('config/store', { settings: { model: 'gpt-5.5' } });
  expect([(await machine.cdx()).code, (await machine.cdx('--oss')).code]).toEqual([1, 0]);
});

it("judges a model by its own allowance, whether the user or the host's override names it", async () => {
  await start();
  await spendTheWeek({ modelQuota: { 'gpt-reserve': 10, 'gpt-spent': 100 } });
  expect(await machine.exec('hi')).toMatchObject(saying(1, 'There is still quota for gpt-reserve.'));
  await scene.set(`hosts/${host.id}/model`, { model_override: 'gpt-reserve' });
  expect([await machine.exec('hi'), await machine.exec('-m', 'gpt-spent', 'hi')]).toMatchObject([
    saying(0, 'gpt-reserve week 90% left'),
    saying(1, 'The quota of gpt-spent for the week is at 100%'),
  ]);
  expect(openAi.billed).toMatchObject([{ model: 'gpt-reserve' }]);
  expect(JSON.parse((await machine.cdx('status', '--json')).stdout).quota).toMatchObject({
    action: 'allow',
    models: [
      { model: 'gpt-reserve', action: 'allow', windows: [{ used_percent: 10 }] },
      { model: 'gpt-spent', action: 'deny' },
    ],
  });
});

it('warns while credits pay, stops once a hard limit is saved, and says the same in status and doctor', async () => {
  await start();
  machine.useProbe('');
  await spendTheWeek({ credits: 250, budget: { used: 100, limit: 5000 } });
  expect(await machine.cdx()).toMatchObject(saying(0, 'Bought credits pay for this (250 left).'));
  await scene.set('quota-mode', { hard_fail: true });
  const [run, status, doctor] = [await machine.cdx(), await machine.cdx('status'), await machine.cdx('--doctor')];
  expect([run.stderr, status.stdout, doctor.stdout]).toEqual(
    Array(3).fill(expect.stringContaining('An admin can allow bought credits')),
  );
  expect([run.code, doctor.code]).toEqual([1, 1]);
  expect(status.stdout).toMatch(/^budget .* 2% used {2}100 of 5000, resets in 12d 0h\ncredits 250 left$/m);
});

it.each(releases())('lets the cdx of %s go on with credits too', async (version) => {
  await start();
  machine.useProbe('');
  await installReleasedCdx(machine, host, version);
  const relay = await Relay.insert(teardown, scene.fleet, machine);
  relay.tamper = ({ route, answer }) => (route === 'GET /wrapper/download' ? undefined : answer);
  await spendTheWeek({ credits: 250 });
  expect(await machine.cdx()).toMatchObject(saying(0, 'the week is at 100%'));
  await spendTheWeek({ credits: 0 });
  expect([(await machine.cdx()).code, (await machine.cdx('-W')).stdout]).toEqual([1, `cdx wrapper ${version}\n`]);
});

it('answers --version and --help without the fleet, and without a Codex installs none', async () => {
  await start();
  const relay = await Relay.insert(teardown, scene.fleet, machine);
  const ownHelp = { code: 0, stdout: expect.stringContaining('--execute') };
  expect([await machine.cdx('--version'), await machine.cdx('exec', '-h'), await machine.cdx('--help')]).toMatchObject([
    { code: 0, stdout: expect.stringMatching(/^codex-cli \S+\n$/) },
    { code: 0, stdout: expect.stringContaining('Usage: codex exec') },
    ownHelp,
  ]);
  rmSync(`${machine.tools}/codex`);
  expect(await machine.cdx('--help')).toMatchObject(ownHelp);
  expect(await machine.cdx('--version')).toMatchObject(saying(127, 'cdx sync'));
  expect(relay.exchanges).toEqual([]);
});
