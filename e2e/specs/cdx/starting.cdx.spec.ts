import { Teardown } from '@codex-fleet/testing';
import { mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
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

it.each([
  ['always', 'exec "$HOME/.local/bin/cdx" "$@"'],
  ['through another script', 'exec "$(dirname "$0")/inner" "$@"'],
  ['but for its version', '[ "$1" = --version ] && echo codex-cli 9.9.9 && exit\n"$HOME/.local/bin/cdx" "$@"'],
])('runs the real Codex once behind a script named codex that starts cdx %s', async (_name, body) => {
  await scene.enrol(machine);
  const scripts = join(machine.tools, 'scripts');
  mkdirSync(scripts);
  const stopALoop = 'export DEPTH=$((DEPTH + 1)); [ $DEPTH -lt 4 ] || exit 99';
  writeFileSync(join(scripts, 'codex'), `#!/bin/sh\n${stopALoop}\n${body}\n`, { mode: 0o755 });
  writeFileSync(join(scripts, 'inner'), '#!/bin/sh\nexec "$HOME/.local/bin/cdx" "$@"\n', { mode: 0o755 });
  machine.env.PATH = `${scripts}:${machine.env.PATH}`;
  expect((await machine.shell('codex exec --skip-git-repo-check hello')).code).toBe(0);
  expect([openAi.billed.length, (await scene.counted()).events]).toEqual([1, 1]);
});

it('uses the Node that it found before, under a PATH that has none', async () => {
  await scene.enrol(machine);
  const system = join(machine.tools, 'system');
  mkdirSync(system);
  for (const name of readdirSync('/usr/bin').filter((each) => !each.startsWith('node')))
    symlinkSync(`/usr/bin/${name}`, join(system, name));
  rmSync(join(machine.tools, 'node'));
  machine.env.PATH = `${machine.tools}:${system}`;
  expect(await machine.cdx('sync')).toMatchObject({ code: 0, stderr: 'cdx: In sync with the fleet.\n' });
  expect((await machine.exec('hello')).code).toBe(0);
});

it('fails a used install command, and says why', async () => {
  const { installer } = await scene.enrol(machine);
  expect(await machine.shell(installer.command)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('has been used'),
  });
});

it('says that plain Codex will not see the login in a keyring', async () => {
  machine.write('config.toml', openAi.configToml.replace('store = "file"', 'store = "keyring"'));
  expect((await scene.enrol(machine)).output).toMatch(/keyring.*plain codex and IDEs will not see/);
});

it("says that another account's threads are hidden, and they open as it says", async () => {
  machine.writeLogin(openAi.signIn({ user: 'other' }));
  await machine.shell('codex exec --skip-git-repo-check "the word is quince"');
  expect((await scene.enrol(machine)).output).toMatch(/codex resume no longer lists.*resume ID/);
  const rollout = readdirSync(join(machine.codexHome, 'sessions'), { recursive: true }).find((name) =>
    name.endsWith('.jsonl'),
  );
  await machine.exec('resume', rollout.slice(-42, -6), 'what was it?');
  expect(JSON.stringify(openAi.modelRequests.at(-1))).toMatch(/quince.*what was it/);
  expect((await scene.enrol(scene.machine())).output).not.toContain('resume');
});

it("takes a profile's name for --profile, and still never runs Codex's logout", async () => {
  await scene.set('config/store', {
    settings: {
      profiles: [
        { name: 'deep', model: 'gpt-6-astra' },
        { name: 'exec', model: 'gpt-6-luna' },
      ],
    },
  });
  await scene.enrol(machine);
  await machine.cdx('deep', 'exec', '--skip-git-repo-check', 'hello');
  await machine.exec('--model', 'gpt-5.5', 'deep');
  expect(openAi.billed.map(({ model }) => model)).toEqual(['gpt-6-astra', 'gpt-5.5']);
  expect((await machine.cdx('deep', 'logout')).stderr).toContain('The fleet is still signed in');
});
