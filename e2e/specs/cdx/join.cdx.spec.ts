import { REPO_ROOT, Teardown, waitFor } from '@codex-fleet/testing';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { Scene } from '../../src/scene';

const teardown = new Teardown();
afterEach(teardown.run);

const GUIDE = readFileSync(join(REPO_ROOT, 'docs/guides/join-keys.md'), 'utf8');
const recipe = (language) => new RegExp(`\`\`\`${language}\n([^\`]*)`).exec(GUIDE)[1];

async function start(fields = {}, env = {}) {
  const scene = await Scene.start(teardown, env, '--listen', '127.0.0.2:0');
  await scene.upload(scene.openAi.signIn());
  const made = await scene.set('join-keys', { name: 'ci', ...fields });
  const hosts = async () => (await scene.fleet.admin('GET /admin/hosts')).data.hosts;
  const withOurCurl = (line) => line.replace(/curl [^|]*\|/, made.command_without_key.replace(/ bash$/, ''));
  return { scene, ...made, hosts, withOurCurl };
}

it('runs and counts 30 jobs from one address, on the default limits', async () => {
  const defaults = { RATE_LIMIT_GLOBAL_PER_MINUTE: undefined, RATE_LIMIT_AUTH_FAIL_COUNT: undefined };
  const { scene, command } = await start({ ephemeral: true }, defaults);
  const job = `${command} && ~/.local/bin/cdx exec --skip-git-repo-check hello`;
  const jobs = await Promise.all(Array.from({ length: 30 }, () => scene.machine().shell(job)));
  expect(jobs.filter(({ code }) => code !== 0)).toEqual([]);
  expect(scene.billed().events).toBe(30);
  expect((await scene.fleet.admin('GET /admin/usage/breakdown?by=host')).data.rows).toMatchObject([
    { name: 'ci', ...scene.billed() },
  ]);
}, 240_000);

it("runs the guide's steps for GitHub Actions", async () => {
  const { scene, join_key, hosts, withOurCurl } = await start({ ephemeral: true });
  const runner = scene.machine();
  const GITHUB_PATH = join(runner.home, 'path');
  Object.assign(runner.env, { GITHUB_PATH, GITHUB_RUN_ID: '42', RUNNER_TEMP: runner.env.TMPDIR });
  execFileSync('git', ['init', '-q', runner.home]);
  for (const { run, env = {} } of parse(recipe('yaml')).jobs.codex.steps.filter((step) => step.run)) {
    runner.env.CDX_JOIN_KEY = env.CDX_JOIN_KEY?.replace('${{ secrets.CDX_JOIN_KEY }}', join_key.key);
    expect(await runner.start('bash', '-eo', 'pipefail', '-c', withOurCurl(run)).endInput()).toMatchObject({ code: 0 });
    runner.env.PATH = `${readFileSync(GITHUB_PATH, 'utf8').trim()}:${runner.env.PATH}`;
  }
  expect(await hosts()).toMatchObject([{ fqdn: 'run-42', ephemeral: true }]);
  expect(await scene.counted()).toMatchObject({ ...scene.billed(), events: 1 });
});

it("runs the guide's dev container, which joins again after it has been removed", async () => {
  const { scene, join_key, hosts, withOurCurl } = await start({ ephemeral: true });
  const container = scene.machine();
  const { remoteEnv, postStartCommand } = JSON.parse(recipe('json').replaceAll('/tmp/', `${container.env.TMPDIR}/`));
  container.env.CDX_JOIN_KEY = remoteEnv.CDX_JOIN_KEY.replace('${localEnv:CDX_JOIN_KEY}', join_key.key);
  container.env.PATH = remoteEnv.PATH.replace('${containerEnv:PATH}', container.env.PATH);
  expect((await container.start('/bin/sh', '-c', withOurCurl(postStartCommand)).endInput()).code).toBe(0);

  await scene.fleet.admin(`DELETE /admin/hosts/${(await hosts())[0].id}`);
  expect((await container.shell('CDX_JOIN_KEY= cdx sync')).stderr).toContain('Run the join command again');
  const run = await container.shell('cdx exec --skip-git-repo-check hello');
  expect(run).toMatchObject({ code: 0, stderr: expect.stringContaining('it has joined again') });
  expect(run.stderr).not.toContain('Updated cdx');
  expect(await scene.counted()).toMatchObject({ events: 1 });
});

it("keeps the join key out of every program's arguments, and out of Codex's environment", async () => {
  const { scene, join_key, command_without_key, hosts } = await start();
  const machine = scene.machine();
  const seen = join(machine.env.TMPDIR, 'seen');
  for (const tool of ['curl', 'sed', 'tr'])
    writeFileSync(join(machine.tools, tool), `#!/bin/sh\necho "$@" >>'${seen}'\nPATH=/usr/bin:/bin exec ${tool} "$@"`, {
      mode: 0o755,
    });
  Object.assign(machine.env, { CDX_JOIN_KEY: `${join_key.key}\r\n`, CDX_NAME: 'Zoë\'s "box" \\ $(id)' });
  expect((await machine.shell(command_without_key)).code).toBe(0);
  expect(await hosts()).toMatchObject([{ fqdn: machine.env.CDX_NAME, credential_mode: 'brokered' }]);
  expect(readFileSync(seen, 'utf8')).toContain('/join');
  machine.useProbe('console.log(JSON.stringify(process.env))');
  const { stdout } = await machine.cdx();
  expect(stdout).toContain('"HOME"');
  expect(readFileSync(seen, 'utf8') + stdout + readFileSync(machine.cdxPath, 'utf8')).not.toContain(join_key.key);
});

it('joins once however often it is run, and says what is wrong with a key', async () => {
  const { scene, command, command_without_key, hosts } = await start({ max_uses: 1 });
  const machine = scene.machine();
  await machine.shell(command);
  expect(await machine.shell(command)).toMatchObject({ code: 0, stderr: expect.stringContaining('keeps its key') });
  expect(await hosts()).toHaveLength(1);

  const late = scene.machine();
  for (const [line, problem] of [
    [command, 'has been used as often as it may be'],
    [command_without_key, 'CDX_JOIN_KEY is empty or not set'],
    [command.replace('cfj_', 'x'), 'is not a join key'],
  ])
    expect(await late.shell(line)).toMatchObject({ code: 1, stderr: expect.stringContaining(problem) });
  expect(existsSync(late.cdxPath)).toBe(false);
});

it("keeps a joined host's own login and prompts to itself, and still works", async () => {
  const { scene, command } = await start();
  const [machine, before] = [scene.machine(), await scene.fleetLogin()];
  machine.writeLogin(scene.openAi.signIn());
  await machine.shell(command);
  mkdirSync(join(machine.codexHome, 'prompts'), { recursive: true });
  machine.write('prompts/mine.md', 'Mine');
  expect(await machine.cdx('sync')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('stays on this host only'),
  });
  expect(await machine.cdx('login', '--yes')).toMatchObject({ code: 1, stderr: expect.stringContaining('join key') });
  expect(machine.savedLogins()).toHaveLength(1);
  expect(await scene.fleetLogin()).toEqual(before);
});

it("delivers an ephemeral host's usage across a restart of the server, whatever signals come", async () => {
  const { scene, command } = await start({ ephemeral: true });
  const machine = scene.machine();
  await machine.shell(command);
  await scene.fleet.process.signal('SIGTERM');
  const job = machine.start(machine.cdxPath, 'exec', '--skip-git-repo-check', 'hello');
  job.child.stdin.end();
  await job.printed(/Waiting for the fleet to take/);
  job.child.kill('SIGTERM');
  scene.fleet = await scene.fleet.startAgain();
  await waitFor('cdx to end', () => job.child.exitCode !== null);
  expect(job.child.exitCode).toBe(0);
  expect(await scene.counted()).toMatchObject({ events: 1 });
});
