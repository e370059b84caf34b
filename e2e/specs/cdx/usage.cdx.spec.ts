import { AppServer, bundledCodex, listRollouts } from '@codex-fleet/codex';
import { REPO_ROOT, Teardown, waitFor } from '@codex-fleet/testing';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Relay } from '../../src/relay';
import { installReleasedCdx } from '../../src/released';
import { Scene } from '../../src/scene';

const teardown = new Teardown();
afterEach(teardown.run);

let scene, openAi, machine;
beforeEach(async () => {
  scene = await Scene.start(teardown);
  openAi = scene.openAi;
  machine = scene.machine();
  await scene.upload(openAi.signIn());
});

it('counts from enrolment, and each response once across resumes, concurrent runs and lost cursors', async () => {
  machine.writeLogin(openAi.signIn({ account: 'personal' }));
  await machine.shell('codex exec --skip-git-repo-check before');
  expect(openAi.billed).toHaveLength(1);
  await scene.enrol(machine);

  openAi.script(
    ...[1, 2, 3, 4, 5].map((n) => ({ usage: { input: 1000 * n, cached: 7 * n, cacheWrite: n, output: 100 + n } })),
  );
  await machine.exec('resume', '--last', 'again');
  await machine.shell('codex exec --skip-git-repo-check without-cdx');
  await Promise.all(['a', 'b', 'c'].map((prompt) => machine.exec(prompt)));
  expect(await scene.counted()).toMatchObject({ ...scene.billed(1), events: 5 });

  rmSync(join(machine.codexHome, 'cdx', 'rollouts.json'));
  expect((await machine.cdx('sync')).code).toBe(0);
  expect(await scene.counted()).toMatchObject(scene.billed(1));
});

it("prices each response at its thread's service tier, which only the thread's first run records", async () => {
  await scene.enrol(machine);
  const costAfter = async (...args) => {
    openAi.script({ usage: { input: 1000, cached: 0, output: 0, reasoning: 0 } });
    await machine.exec('--model', 'gpt-6.2-sol', ...args);
    return [openAi.billed.at(-1).serviceTier, (await scene.counted()).cost];
  };
  expect(await costAfter('-c', 'service_tier="fast"', 'hello')).toEqual(['priority', 0.004]);
  expect(await costAfter('resume', '--last', 'again')).toEqual(['priority', 0.008]);
  expect(await costAfter('hello')).toEqual([undefined, 0.01]);
});

it('keeps usage through an outage, and sends it afterwards', async () => {
  await scene.enrol(machine);
  await scene.fleet.process.signal('SIGKILL');
  expect(await machine.exec('hello')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('Not synced: Cannot reach'),
  });

  scene.fleet = await scene.fleet.startAgain();
  await machine.cdx('sync');
  expect(await scene.counted()).toMatchObject({ ...scene.billed(), events: 1 });
});

it('reports what a run had spent when it is stopped, or on the next run when it is killed', async () => {
  await scene.enrol(machine);
  const runUntilItHangs = async () => {
    const requests = openAi.modelRequests.length + 2;
    openAi.script({ shell: 'true' }, { hang: true });
    const cdx = machine.start(machine.cdxPath, 'exec', '--skip-git-repo-check', 'hello');
    cdx.child.stdin.end();
    await waitFor('the second request', () => openAi.modelRequests.length === requests);
    return cdx;
  };

  await (await runUntilItHangs()).signal('SIGTERM');
  expect(await scene.counted()).toMatchObject({ ...scene.billed(), events: 1 });

  await (await runUntilItHangs()).killAll();
  await machine.cdx('sync');
  expect(await scene.counted()).toMatchObject({ ...scene.billed(), events: 2 });
});

it('counts each response once across a sub-agent, a fork, a revert, a compaction and archiving, and sends no prompt', async () => {
  await scene.enrol(machine);
  const relay = await Relay.insert(teardown, scene.fleet, machine);
  const server = new AppServer({ codex: bundledCodex(REPO_ROOT), cwd: machine.home, env: machine.env });
  teardown.add(() => server.kill());
  await server.initialize({ name: 'test', version: '1' });
  const completing = async (method, params) => {
    const completed = server.notification('turn/completed');
    await server.request(method, params);
    const { turn } = await completed;
    await machine.cdx('sync');
    return turn.id;
  };
  const turnOn = (threadId) =>
    completing('turn/start', { threadId, input: [{ type: 'text', text: 'a private prompt' }] });

  const { id } = (await server.request('thread/start', {})).thread;
  await turnOn(id);
  const beforeTurnId = await turnOn(id);
  const fork = (await server.request('thread/fork', { threadId: id, excludeTurns: true })).thread;
  await turnOn(fork.id);
  await server.request('thread/revert', { threadId: id, beforeTurnId });
  await turnOn(id);
  await completing('thread/compact/start', { threadId: fork.id });
  await server.request('thread/archive', { threadId: fork.id });

  const subAgentIsCounted = () =>
    waitFor('the sub-agent', async () => (await machine.cdx('sync')) && (await scene.counted()).events === 7);
  const spawn = {
    namespace: 'collaboration',
    name: 'spawn_agent',
    arguments: { task_name: 'helper', message: 'a private prompt' },
  };
  // Either may ask first. The parent must wait, because Codex ends with it, and records nothing that comes later.
  const isParent = () => openAi.modelRequests.at(-1).input.at(-1).type === 'function_call_output';
  const parentWaits = { meanwhile: async () => isParent() && subAgentIsCounted() };
  openAi.script({ call: spawn }, parentWaits, parentWaits);
  await machine.exec('delegate');
  await machine.cdx('sync');

  expect([listRollouts(machine.codexHome).length, await scene.counted()]).toMatchObject([5, scene.billed()]);
  expect(JSON.stringify(relay.exchanges.map(({ sent }) => sent))).not.toContain('private prompt');
}, 120_000);

it('sends the history from before enrolment when it is asked to, once, under its true dates', async () => {
  machine.writeLogin(openAi.signIn({ account: 'personal' }));
  await machine.shell('codex exec --skip-git-repo-check before');
  const [{ path }] = listRollouts(machine.codexHome);
  writeFileSync(
    path,
    readFileSync(path, 'utf8').replaceAll(/^{"timestamp":"[^"]+"/gm, '{"timestamp":"2025-03-04T05:06:07Z"'),
  );
  await scene.enrol(machine);
  await machine.exec('resume', '--last', 'after');
  expect((await scene.counted()).events).toBe(1);

  expect((await machine.cdx('usage', '--backfill')).stderr).toContain('counted 1 new response.');
  expect((await machine.cdx('usage', '--backfill')).stderr).toContain('counted 0 new');
  const { tokens, tokens_month } = (await scene.fleet.admin('GET /admin/overview')).data;
  expect([tokens, tokens_month.events]).toMatchObject([scene.billed(), 1]);
});

describe('an --ephemeral run', () => {
  beforeEach(() => scene.enrol(machine));
  const entries = async () => (await scene.fleet.admin('GET /admin/usage')).data.usages;

  it("is counted with its model and tier, beside the user's own hooks, and leaves nothing behind", async () => {
    const hook = { async: false, command: 'touch ~/hooked', timeout: 5, type: 'command' };
    const hash = createHash('sha256')
      .update(JSON.stringify({ event_name: 'post_model_request', hooks: [hook] }))
      .digest('hex');
    const own = (command) =>
      `[[hooks.PostModelRequest]]\n[[hooks.PostModelRequest.hooks]]\ntype = "command"\ncommand = "${command}"\ntimeout = 5\n`;
    const trust = `[hooks.state."${join(machine.codexHome, 'config.toml')}:post_model_request:0:0"]\ntrusted_hash = "sha256:${hash}"\n`;
    const config = `${machine.read('config.toml')}\n${own(hook.command)}${own('touch ~/untrusted')}${trust}`;
    machine.write('config.toml', config);
    openAi.script({ shell: 'true' }, { usage: { input: 5000 } });

    const { code, stderr } = await machine.exec(
      '--ephemeral',
      '-m',
      'gpt-5.5',
      '-c',
      'service_tier="priority"',
      'hello',
    );
    expect([code, stderr]).toEqual([0, expect.not.stringContaining('not counted')]);
    expect(await scene.counted()).toMatchObject({ ...scene.billed(), events: 2 });
    expect(await entries()).toMatchObject(Array(2).fill({ model: 'gpt-5.5', service_tier: 'priority' }));
    expect(['hooked', 'untrusted'].map((name) => existsSync(join(machine.home, name)))).toEqual([true, false]);
    expect([readdirSync(join(machine.codexHome, 'cdx/ephemeral')), listRollouts(machine.codexHome)]).toEqual([[], []]);
  });

  it('is reported by a later run if the fleet could not take it', async () => {
    const relay = await Relay.insert(teardown, scene.fleet, machine);
    relay.tamper = ({ route, answer }) => (route === 'POST /usage' ? undefined : answer);
    await machine.exec('--ephemeral', 'hello');
    expect(readdirSync(join(machine.codexHome, 'cdx/ephemeral'))).toHaveLength(1);
    relay.tamper = ({ answer }) => answer;
    await machine.cdx('usage');
    expect([readdirSync(join(machine.codexHome, 'cdx/ephemeral')), await scene.counted()]).toMatchObject([
      [],
      scene.billed(),
    ]);
  });

  it('is said not to be counted when hooks are off', async () => {
    expect(await machine.exec('--ephemeral', '-c', 'features.hooks=false', 'hello')).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('This --ephemeral run was not counted'),
    });
    expect(await entries()).toEqual([]);
  });
});

it('counts a rollout that Codex has compressed', async () => {
  await scene.enrol(machine);
  await machine.shell('codex exec --skip-git-repo-check long-ago');
  const monthAgo = new Date(Date.now() - 30 * 86_400_000);
  utimesSync(listRollouts(machine.codexHome)[0].path, monthAgo, monthAgo);
  const isCompressed = () => listRollouts(machine.codexHome).some((file) => file.isCompressed);
  openAi.script({ meanwhile: () => waitFor('Codex to compress it', isCompressed) });
  await machine.exec('-c', 'features.local_thread_store_compression=true', 'hello');
  expect([isCompressed(), await scene.counted()]).toMatchObject([true, { ...scene.billed(), events: 2 }]);
});

it('corrects by itself what the cdx of 0.1.0 sent with no model, once it has replaced that', async () => {
  await installReleasedCdx(machine, await scene.fleet.register(), '0.1.0');
  await machine.cdx('usage');
  const lines = [
    ['session_meta', { id: 't', cli_version: '0.172.0' }],
    ['turn_context', { turn_id: '1', model: 'gpt-6.2-astra' }],
    ['token_usage_record', { thread_id: 't', turn_id: '1', response_id: 'resp_1', usage: { input_tokens: 100_000 } }],
    ['token_usage_record', { thread_id: 't', turn_id: '1', usage: { input_tokens: 200_000 } }],
  ];
  const timestamp = new Date().toISOString();
  machine.write(
    'sessions/rollout-t.jsonl',
    lines.map(([type, payload]) => `${JSON.stringify({ timestamp, type, payload })}\n`).join(''),
  );
  expect((await machine.cdx('usage')).stderr).toContain('counted 2 new');
  expect(await scene.counted()).toMatchObject({ events: 2, cost: 0.375 });

  expect((await machine.cdx('sync')).stderr).toContain('Updated cdx');
  await machine.cdx('sync');
  expect(await scene.counted()).toMatchObject({ events: 2, cost: 2.4 });
});
