import { chatGptLogin, Teardown } from '@codex-fleet/testing';
import { rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Scene } from '../../src/scene';

const teardown = new Teardown();
afterAll(teardown.run);

let scene, machine;
beforeAll(async () => {
  scene = await Scene.start(teardown, { AUTH_RUNNER: 'off' });
  await scene.set('cdx-silent', { silent: true });
  await scene.upload(chatGptLogin());
});
beforeEach(async () => {
  machine = scene.machine();
  machine.useProbe('');
  await scene.enrol(machine);
});

const STAY = 'console.log("ready"); setInterval(() => {}, 1000);';

it('passes arguments, input, output and the exit code through, and adds nothing', async () => {
  machine.useProbe(`
    console.log(JSON.stringify([process.argv.slice(2), require('fs').readFileSync(0, 'utf8'), process.cwd()]));
    console.error('from codex');
    process.exit(42);`);
  const args = ['--env-file=none', '', 'a b', '$HOME', '"\'', '--', 'sync', '-W', 'é\n'];
  expect(await machine.start(machine.cdxPath, ...args).endInput('piped')).toMatchObject({
    code: 42,
    stdout: `${JSON.stringify([args, 'piped', machine.home])}\n`,
    stderr: 'from codex\n',
  });
});

it.each(['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2'])(
  'relays %s, and waits for what Codex makes of it',
  async (signal) => {
    machine.useProbe(`process.on('${signal}', () => setTimeout(() => process.exit(7), 50)); ${STAY}`);
    const cdx = machine.start(machine.cdxPath);
    await cdx.printed(/ready/);
    expect(await cdx.signal(signal)).toMatchObject({ code: 7 });
  },
);

it.each(['SIGINT', 'SIGTERM', 'SIGKILL'])('dies of %s when Codex does', async (signal) => {
  machine.useProbe(`process.kill(process.pid, '${signal}'); ${STAY}`);
  expect(await machine.cdx()).toMatchObject({ code: null, signal });
});

it('gives Codex the terminal itself, where one Ctrl-C is one signal', async () => {
  machine.useProbe(`
    let presses = 0;
    process.on('SIGINT', () => { presses++; setTimeout(() => { console.log('presses', presses); process.exit(3); }, 500); });
    console.log('terminal', [0, 1, 2].every(require('tty').isatty)); ${STAY}`);
  const terminal = machine.onTerminal('exec .local/bin/cdx');
  await terminal.printed(/ready/);
  terminal.child.stdin.write('\x03');
  expect(await terminal.finished).toMatchObject({
    code: 3,
    stdout: expect.stringMatching(/terminal \S*true[^]*presses \S*1/),
  });
});

it.each(['SIGTERM', 'SIGQUIT'])('does not repeat a %s that was sent to its whole group', async (signal) => {
  machine.useProbe(
    `let seen = 0; process.on('${signal}', () => { seen++; setTimeout(() => process.exit(seen), 600); }); ${STAY}`,
  );
  const cdx = machine.start(machine.cdxPath);
  await cdx.printed(/ready/);
  process.kill(-cdx.child.pid, signal);
  expect(await cdx.finished).toMatchObject({ code: 1 });
});

it('relays a SIGINT that a script on a terminal sends to it alone', async () => {
  machine.useProbe(
    `process.on('SIGINT', () => process.exit(5)); console.log('cdx is', String(process.ppid), 'and'); ${STAY}`,
  );
  const terminal = machine.onTerminal('.local/bin/cdx');
  const [, pid] = await terminal.printed(/cdx is (\d+) and/);
  process.kill(Number(pid), 'SIGINT');
  expect(await terminal.finished).toMatchObject({ code: 5 });
});

it('runs Codex even when its own state cannot be read or written', async () => {
  machine.useProbe("console.log('ran')");
  rmSync(join(machine.codexHome, 'cdx'), { recursive: true });
  writeFileSync(join(machine.codexHome, 'cdx'), '');
  expect(await machine.cdx()).toMatchObject({ code: 0, stdout: 'ran\n', stderr: expect.stringContaining('ENOTDIR') });
});

it('says what to do when there is no Codex, and never takes itself for one', async () => {
  machine.env.CDX_CODEX_BIN = '/nowhere/codex';
  expect(await machine.cdx()).toMatchObject({
    code: 127,
    stderr: expect.stringContaining('CDX_CODEX_BIN is /nowhere/codex'),
  });

  delete machine.env.CDX_CODEX_BIN;
  rmSync(join(machine.tools, 'codex'));
  symlinkSync(machine.cdxPath, join(machine.tools, 'codex'));
  expect(await machine.cdx()).toMatchObject({
    code: 127,
    stderr: expect.stringContaining('npm install -g @openai/codex'),
  });
});
