import { FakeService, Teardown, waitFor } from '@codex-fleet/testing';
import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { FakeDownloads } from '../../src/fake-downloads';
import { Relay } from '../../src/relay';
import { Scene } from '../../src/scene';
import { Tui } from '../../src/tui';

const teardown = new Teardown();
afterEach(teardown.run);

let scene, machine, registry, github;
beforeEach(async () => {
  registry = await FakeDownloads.start(teardown);
  github = await FakeService.start(teardown);
  scene = await Scene.start(teardown, { CODEX_RELEASES_URL: github.url, AUTH_RUNNER: 'off' });
  await scene.upload(scene.openAi.signIn());
  machine = scene.machine();
  machine.env.npm_config_registry = registry.url;
});

/** `--version` alone asks the fleet nothing, so a launch comes first. */
const launch = () => machine.cdx('features', 'list');
async function running() {
  await launch();
  return (await machine.cdx('--version')).stdout.trim().split(' ')[1];
}
const pin = (selection) => scene.set('codex-version', { selection });
const codexes = () => join(machine.home, '.local/share/cdx/codex');
function release(version) {
  registry.publishCodex(version);
  github.reply = { body: { tag_name: `rust-v${version}` } };
  return scene.set('versions/check');
}

describe('of Codex', () => {
  it('installs one at enrolment if there is none, follows pins up and down, and keeps few', async () => {
    rmSync(join(machine.tools, 'codex'));
    for (const version of ['1.0.0', '3.0.0', '4.0.0', '2.0.0']) registry.publishCodex(version);
    expect((await scene.enrol(machine)).output).toContain('Installed Codex 2.0.0');

    const versions = [];
    for (const selection of ['4.0.0', '3.0.0', '1.0.0', 'latest']) {
      await pin(selection);
      versions.push(await running());
    }
    expect([versions, readdirSync(codexes())]).toEqual([
      ['4.0.0', '3.0.0', '1.0.0', '4.0.0'],
      ['1.0.0', '4.0.0'],
    ]);
  });

  it('launches what is here while an unpinned update is still downloading, and the new one afterwards', async () => {
    await scene.enrol(machine);
    const before = await running();
    let finishDownload;
    const downloading = new Promise((resolve) => (finishDownload = resolve));
    registry.meanwhile = () => downloading;
    await release('900.0.0');

    expect([await running(), await running()]).toEqual([before, before]);
    finishDownload();
    await waitFor('the install', () => existsSync(codexes()) && readdirSync(codexes()).join() === '900.0.0');
    expect(await running()).toBe('900.0.0');
  });

  it.each([
    ['is not published', () => undefined, 'npm failed with E404'],
    ['does not run', () => registry.publishCodex('1.0.0', 'exit 1'), 'does not run'],
  ])(
    'keeps the working one when the pinned one %s, and does not try at every launch',
    async (_name, publish, reason) => {
      await scene.enrol(machine);
      const before = await running();
      publish();
      await pin('1.0.0');
      expect(await launch()).toMatchObject({
        code: 0,
        stderr: expect.stringContaining(reason),
      });
      expect(readdirSync(codexes())).toEqual([]);

      registry.publishCodex('1.0.0');
      expect(await running()).toBe(before);
      expect([(await machine.cdx('--update')).code, await running()]).toEqual([0, '1.0.0']);
    },
  );

  it('shows how long an install has taken, and installs nothing beside CDX_CODEX_BIN', async () => {
    await scene.enrol(machine);
    await pin('1.0.0');
    expect((await machine.shell('CDX_CODEX_BIN=codex .local/bin/cdx --update')).code).toBe(0);
    expect(existsSync(codexes())).toBe(false);

    const tui = await Tui.open(teardown, machine);
    registry.meanwhile = () => tui.see(/Installing Codex 1\.0\.0… [1-9]\d* s/);
    await tui.enter('.local/bin/cdx mcp list; .local/bin/cdx --version');
    expect(await tui.see(/codex-cli/)).not.toContain('Installing');
  });
});

describe('of cdx', () => {
  let relay, current;
  beforeEach(async () => {
    machine.useProbe('console.log(JSON.stringify(process.argv.slice(2)))');
    await scene.enrol(machine);
    relay = await Relay.insert(teardown, scene.fleet, machine);
    current = readFileSync(machine.cdxPath, 'utf8');
    appendFileSync(machine.cdxPath, '// An older one.\n');
  });

  it("replaces it with the fleet's, and runs Codex once, with the arguments", async () => {
    expect(await machine.cdx('code', 'a b')).toMatchObject({
      code: 0,
      stdout: '["a b"]\n',
      stderr: expect.stringContaining('Updated cdx'),
    });
    expect([readFileSync(machine.cdxPath, 'utf8') === current, statSync(machine.cdxPath).mode & 0o777]).toEqual([
      true,
      0o700,
    ]);
  });

  it.each([
    ['is damaged on the way', 'GET /wrapper/download', 'does not match its checksum'],
    ['cannot reach the fleet', 'GET /wrapper', 'The new cdx does not work here'],
  ])('keeps it when the new one %s', async (_name, spoiled, reason) => {
    relay.tamper = ({ route, answer }) => (route === spoiled ? answer.slice(0, -9) : answer);
    expect(await machine.cdx('exec')).toMatchObject({ code: 0, stderr: expect.stringContaining(reason) });
    expect((await machine.cdx('--update')).code).toBe(1);
    expect([
      readFileSync(machine.cdxPath, 'utf8').endsWith('// An older one.\n'),
      readdirSync(dirname(machine.cdxPath)),
    ]).toEqual([true, ['cdx']]);
  });
});
