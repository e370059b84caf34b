import { FakeService, Teardown, waitFor } from '@codex-fleet/testing';
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FakeDownloads } from '../../src/fake-downloads';
import { Scene } from '../../src/scene';

const PLATFORM = `${process.platform}-${process.arch}`;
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
  rmSync(join(machine.tools, 'codex'));
});

const launched = async () => (await machine.exec('hello')).stdout.trim().split(' ')[1];
const pin = (selection) => scene.set('codex-version', { selection });
const codexes = () => join(machine.home, '.local/share/cdx/codex');
const downloads = () => registry.requests.filter(({ path }) => path.endsWith('.tgz')).length;
function announce(version) {
  github.reply = { body: { tag_name: `rust-v${version}` } };
  return scene.set('versions/check');
}

describe('when npm lacks the release that GitHub names', () => {
  beforeEach(async () => {
    for (const version of ['1.0.0', '2.0.0']) registry.publishCodex(version);
    await announce('4.0.0');
  });

  it('takes the newest that npm has, downloads it once, and takes the release when it comes', async () => {
    expect((await scene.enrol(machine)).output).toContain('npm does not have Codex 4.0.0 yet, so 2.0.0 is used');
    const [asked, downloaded] = [registry.requests.length, downloads()];
    expect([await launched(), await launched(), registry.requests.length]).toEqual(['2.0.0', '2.0.0', asked]);
    expect([(await machine.cdx('sync')).code, downloads()]).toEqual([0, downloaded]);
    expect(await machine.cdx('--doctor')).toMatchObject({ code: 0, stdout: expect.stringContaining('4.0.0 yet') });

    registry.publishCodex('4.0.0');
    expect(await machine.cdx('sync')).toMatchObject({ code: 0, stderr: expect.stringContaining('Installed Codex 4') });
    expect(await launched()).toBe('4.0.0');
  });

  it('does the same in the background', async () => {
    await scene.enrol(machine);
    registry.publishCodex('3.0.0');
    await announce('5.0.0');
    expect(await launched()).toBe('2.0.0');
    await waitFor('the install', () => readdirSync(codexes()).join() === '2.0.0,3.0.0');
    expect(await launched()).toBe('3.0.0');
  });

  it('passes over a release with no build for this platform, but not one whose download fails', async () => {
    registry.publishLauncher('4.0.0');
    await scene.enrol(machine);
    expect(await launched()).toBe('2.0.0');

    registry.publishCodex('4.0.0');
    registry.files.delete(`/4.0.0-${PLATFORM}.tgz`);
    expect(await machine.cdx('sync')).toMatchObject({ code: 1, stderr: expect.stringContaining('so 2.0.0 stays') });
  });

  it('installs no other on a pinned host', async () => {
    await pin('4.0.0');
    await machine.shell((await scene.fleet.register()).installer.command);
    expect(await machine.cdx('sync')).toMatchObject({ code: 1, stderr: expect.stringContaining('ETARGET') });
    expect([(await machine.exec('hello')).code, readdirSync(codexes()), downloads()]).toEqual([127, [], 0]);
  });

  it('still fails when the registry has no Codex at all', async () => {
    await scene.enrol(machine);
    registry.files.clear();
    expect(await machine.cdx('sync')).toMatchObject({ code: 1, stderr: expect.stringContaining('E404') });
  });
});

it("obeys npm's global and user configuration, and leaves nothing in a cache", async () => {
  registry.publishCodex('1.0.0');
  const [prefix, cache] = [join(machine.home, 'npm'), join(machine.home, 'cache')];
  mkdirSync(join(prefix, 'etc'), { recursive: true });
  writeFileSync(join(prefix, 'etc', 'npmrc'), `@openai:registry=${registry.url}\n`);
  const auth = `${registry.url.replace('http:', '')}/:_authToken=mine`;
  writeFileSync(join(machine.home, '.npmrc'), `prefix="${prefix}"\ncache="${cache}"\n${auth}\n`);
  machine.env.npm_config_registry = 'http://127.0.0.1:1/';

  await scene.enrol(machine);
  expect([await launched(), registry.requests.at(-1).authorization]).toEqual(['1.0.0', 'Bearer mine']);
  const caches = [cache, join(machine.home, '.npm'), join(codexes(), '1.0.0', '.npm-cache')];
  expect(caches.filter((folder) => existsSync(folder))).toEqual([]);
});

it('says what a pinned old Codex will not do, and has the profiles in place for its first run and the next one', async () => {
  for (const version of ['0.130.0', '0.144.0'])
    registry.publishCodex(version, `[ "$1" = --version ] && echo codex-cli ${version} || cat .codex/config.toml`);
  await scene.set('config/store', { settings: { profiles: [{ name: 'deep', model: 'gpt-5.2' }] } });
  await scene.enrol(machine);
  const warning = expect.stringMatching(/Codex 0.130.0 is older than 0.144.0.*renewed token/);

  await pin('0.130.0');
  expect(await machine.exec('hello')).toMatchObject({
    stdout: expect.stringContaining('[profiles.deep]'),
    stderr: warning,
  });
  const { stdout } = await machine.cdx('--doctor');
  expect([stdout, stdout]).toEqual([warning, expect.stringContaining('Ask an admin to pin a newer version')]);

  await pin('0.144.0');
  const { stdout: config, stderr } = await machine.exec('hello');
  expect([config.includes('openai_base_url'), config.includes('profiles'), stderr.includes('older')]).toEqual([
    true,
    false,
    false,
  ]);
});
