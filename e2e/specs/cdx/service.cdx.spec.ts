import { Teardown, waitFor } from '@codex-fleet/testing';
import { appendFileSync, existsSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { HostService } from '../../src/host-service';
import { Relay } from '../../src/relay';
import { Scene } from '../../src/scene';

const teardown = new Teardown();
afterEach(teardown.run);

let scene, machine, host, service;
async function start(fields = {}, ...flags) {
  scene = await Scene.start(teardown, { LOG_LEVEL: 'debug' }, ...flags);
  await scene.upload(scene.openAi.signIn());
  machine = scene.machine();
  host = await scene.enrol(machine, fields);
  service = new HostService(machine);
}

const details = async () => (await scene.fleet.admin(`GET /admin/hosts/${host.id}/details`)).data.host;
const counted = (events) => waitFor(`${events} responses`, async () => (await scene.counted()).events === events);
const plainCodex = () => machine.shell('codex exec --skip-git-repo-check hello');

async function arrives(content) {
  await scene.set('agents/store', { content });
  await waitFor('AGENTS.md', () => machine.read('AGENTS.md') === content);
}

it('brings documents and tells of a backup at the next launch, and counts a thread of long ago that goes on', async () => {
  await start({}, '--listen', '127.0.0.2:0');
  machine.write('AGENTS.md', 'My own.');
  const old = 'sessions/2020/01/01/rollout-old.jsonl';
  const respond = (response_id) => {
    const payload = { response_id, model: 'gpt-5.5', usage: { input_tokens: 10, output_tokens: 5 } };
    const line = { timestamp: new Date().toISOString(), type: 'token_usage_record', payload };
    appendFileSync(join(machine.codexHome, old), `${JSON.stringify(line)}\n`);
  };
  machine.write(old, '');
  respond('before');
  await service.run();
  await counted(1);
  await arrives('Be brief.');
  expect((await details()).service).toBe('linked');

  respond('after');
  await counted(2);
  expect((await machine.cdx('sync')).stderr).toContain('AGENTS.md.saved-');
  expect((await machine.cdx('sync')).stderr).not.toContain('AGENTS.md.saved-');
});

it('lets a launch make no request, say what it cost, and still obey the quota policy and the kill switch', async () => {
  await start();
  await service.run();
  const pid = await service.ready();
  await waitFor('the first report of the user', async () => (await details()).users.length > 0);
  await service.until('a reading of the quota', ({ ready }) => ready?.answer.chatgpt_usage.primary_window.used_percent);
  const requests = () => scene.fleet.process.stdout.match(/"route":"\/(?!admin)/g).length;
  // Stopped, it can make no request of its own, and still seems to be linked.
  process.kill(pid, 'SIGSTOP');
  const before = requests();
  const { code, stderr } = await machine.exec('hello');
  expect([code, requests()]).toEqual([0, before]);
  process.kill(pid, 'SIGCONT');
  await counted(1);
  const { cost, total, cached } = await scene.counted();
  const amount = cost < 0.005 ? 'Under $0.01' : `$${cost.toFixed(2)}`;
  expect(stderr.trimEnd().split('\n').at(-1)).toContain(
    `cdx: ${amount} for ${(total + cached).toLocaleString('en-US')} tokens · 5 hours`,
  );

  await machine.exec('--ephemeral', 'hello');
  await counted(2);
  await scene.set('cdx-silent', { silent: true });
  await service.until('silent mode', ({ ready }) => ready?.answer.cdx_silent);
  expect((await machine.exec('hello')).stderr).not.toContain('cdx:');

  await scene.set('api/state', { disabled: true });
  await service.until('the link to close', ({ ready }) => !ready);
  expect((await machine.exec('hello')).code).toBe(1);
  await scene.set('api/state', { disabled: false });
  await service.ready();
});

it('has a launch stop at the quota limit by the reading that came over the link', async () => {
  await start();
  await service.run();
  scene.openAi.chatGpt.quota.fiveHours = 100;
  await scene.set('chatgpt/usage/refresh');
  await service.until('the reading', ({ ready }) => ready?.answer.chatgpt_usage.primary_window.used_percent === 100);
  const { code, stderr } = await machine.cdx('--debug', 'exec', 'hello');
  expect([code, stderr]).toEqual([1, expect.stringMatching(/nothing to sync[^]*policy stops Codex/)]);
});

it('catches up after a restart of the server, and after its clock has jumped either way', async () => {
  await start();
  const [shim, offset] = [join(machine.tools, 'clock.cjs'), join(machine.tools, 'offset')];
  writeFileSync(offset, '0');
  writeFileSync(
    shim,
    `const now = Date.now; Date.now = () => now() + Number(require('fs').readFileSync('${offset}'));`,
  );
  machine.env.NODE_OPTIONS = `--require ${shim}`;
  await service.run();
  await scene.fleet.process.killAll();
  await service.until('it to be away', ({ connection }) => connection === 'away');
  expect(await machine.cdx('service', 'status')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('not in step'),
  });
  await plainCodex();
  scene.fleet = await scene.fleet.startAgain();
  await counted(1);

  for (const [jump, days] of [400, -800].entries()) {
    writeFileSync(offset, String(days * 86_400_000));
    await waitFor('it to notice', () => service.log().match(/clock was set/g)?.length === jump + 1);
    await arrives(`After ${days} days`);
    await plainCodex();
    await counted(jump + 2);
    expect((await machine.cdx('service', 'status')).code).toBe(0);
  }
});

it('polls where upgrades are refused', async () => {
  await start();
  const relay = await Relay.insert(teardown, scene.fleet, machine);
  await service.run('polling');
  expect((await details()).service).toBe('polling');
  await arrives('Be brief.');
  expect(await machine.cdx('service', 'status')).toMatchObject({ code: 0, stdout: expect.stringContaining('polls') });
  expect(relay.exchanges.map(({ route }) => route)).toContain('GET /link');
});

it('restores a login that has gone or is damaged, and leaves one that the user has made', async () => {
  await start();
  await service.run();
  const fleets = machine.login();
  await machine.shell('codex logout');
  await waitFor('the login', () => machine.read('auth.json'));
  machine.write('auth.json', '{"tok');
  await waitFor('the login', () => machine.read('auth.json').includes(fleets.tokens.access_token));

  const own = scene.openAi.signIn({ account: 'personal' });
  machine.writeLogin(own);
  await waitFor('it to notice', () => service.log().includes('a login of its own'));
  await arrives('Be brief.');
  expect(machine.login()).toEqual(own);
});

it('notices a login that goes in the middle of a sync', async () => {
  await start();
  const relay = await Relay.insert(teardown, scene.fleet, machine);
  relay.tamper = ({ route, answer }) => {
    if (route === 'POST /sync' && relay.exchanges.filter((each) => each.route === route).length === 1)
      rmSync(machine.authJson);
    return answer;
  };
  await service.run('polling');
  await waitFor('the login', () => machine.read('auth.json'));
  expect(machine.login().tokens.refresh_token).toBe('');
});

it('says that it cannot apply a config, does so once the file is mended, and puts back a document that is deleted', async () => {
  await start();
  await service.run();
  const sound = machine.read('config.toml');
  machine.write('config.toml', '[half');
  await scene.set('config/store', { settings: { model: 'gpt-5.5' } });
  await service.until('the trouble', ({ warning }) => warning);
  expect((await machine.cdx('service', 'status')).stdout).toContain('is not applied');
  machine.write('config.toml', sound);
  await waitFor('the config', () => machine.read('config.toml').includes('gpt-5.5'));

  await arrives('Be brief.');
  await service.ready();
  rmSync(join(machine.codexHome, 'AGENTS.md'));
  await waitFor('AGENTS.md', () => machine.read('AGENTS.md'));
});

it('leaves an edit of AGENTS.md alone while only the config is in trouble', async () => {
  await start();
  await service.run();
  await arrives('Be brief.');
  machine.write('config.toml', '[half');
  await scene.set('config/store', { settings: { model: 'gpt-5.5' } });
  await service.until('the trouble', ({ warning }) => warning);
  const syncs = () => scene.fleet.process.stdout.match(/"route":"\/sync"/g).length;
  const before = syncs();
  machine.write('AGENTS.md', 'Half an edit');
  // The service looks at the files every 2 seconds.
  await sleep(5000);
  expect([syncs(), machine.read('AGENTS.md')]).toEqual([before, 'Half an edit']);
});

it('has the fleet replace a token that OpenAI has rejected', async () => {
  await start();
  await service.run();
  const { access_token } = machine.login().tokens;
  scene.openAi.accounts.reject(access_token);
  await plainCodex();
  await waitFor('another token', () => machine.login().tokens.access_token !== access_token);
  expect((await plainCodex()).code).toBe(0);
});

it('gives a time-limited host documents but no login and no time, and removes a login that a killed run has left', async () => {
  await start({ secure: false });
  await service.run();
  const { insecure_enabled_until } = await details();
  await arrives('Be brief.');
  expect([machine.login(), (await details()).insecure_enabled_until]).toEqual([undefined, insecure_enabled_until]);

  machine.useProbe("console.log('running'); setInterval(() => {}, 1000);");
  const run = machine.start(machine.cdxPath);
  await run.printed(/running/);
  await arrives('Be briefer.');
  await scene.set(`hosts/${host.id}/insecure/disable`);
  expect(machine.login()).toBeDefined();
  await run.killAll();
  await waitFor('the login to go', () => !machine.read('auth.json'));
  expect([(await details()).service, (await machine.cdx('service', 'status')).code]).toEqual(['linked', 0]);
});

it('removes the login of a host that becomes time-limited', async () => {
  await start();
  await service.run();
  await scene.set(`hosts/${host.id}/secure`, { secure: false });
  await waitFor('the login to go', () => !machine.read('auth.json'));
  expect((await machine.exec('hello')).code).toBe(1);
});

it('stops for good when its key is revoked, and keeps the login for a server that has only lost its data', async () => {
  await start();
  const running = await service.run();
  await scene.fleet.admin(`DELETE /admin/hosts/${host.id}`);
  expect([(await running.finished).code, machine.login()]).toEqual([0, undefined]);
  expect(await machine.cdx('service', 'run')).toMatchObject({ code: 0, stderr: expect.stringContaining('is revoked') });

  await scene.enrol(machine);
  await service.run();
  await scene.fleet.process.killAll();
  renameSync(scene.fleet.env.DATA_DIR, `${scene.fleet.env.DATA_DIR}-lost`);
  await scene.fleet.startAgain();
  await service.until('the refusal', ({ problem }) => /Invalid API key/.test(problem));
  expect(machine.login()).toBeDefined();
});

it('runs once for each home, and goes on in the foreground as each updated cdx', async () => {
  await start();
  const running = await service.run();
  expect(await machine.cdx('service', 'run')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('running already'),
  });
  const otherHome = machine.start('env', `CODEX_HOME=${machine.home}/other`, machine.cdxPath, 'service', 'run');
  await waitFor('the other home to get the login', () => existsSync(join(machine.home, 'other/auth.json')));
  expect((await otherHome.signal('SIGTERM')).code).toBe(0);

  let pid = running.child.pid;
  for (const fqdn of ['second', 'third']) {
    await scene.set(`hosts/${host.id}/name`, { fqdn });
    pid = await service.ready(pid);
    expect(service.record().ready.answer.host.fqdn).toBe(fqdn);
  }
  expect((await running.signal('SIGTERM')).code).toBe(0);
  expect(service.record()).toEqual({});
});
