import { chatGptLogin, closeServer, listenOnLoopback, Teardown } from '@codex-fleet/testing';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { FakeDownloads } from '../../src/fake-downloads';
import { Scene } from '../../src/scene';

const teardown = new Teardown();
afterAll(teardown.run);

const login = chatGptLogin();
let scene, machine, downloads;
beforeAll(async () => {
  downloads = await FakeDownloads.start(teardown);
  scene = await Scene.start(teardown, {
    TRUSTED_PROXIES: '127.0.0.1',
    AUTH_RUNNER: 'off',
    NODE_DOWNLOAD_URL: `${downloads.url}/`,
  });
  await scene.upload(login);
});
beforeEach(() => {
  machine = scene.machine();
});

const modeOf = (path) => statSync(path).mode & 0o777;

it('installs one private file, syncs, and says what is left to do', async () => {
  rmSync(machine.codexHome, { recursive: true });
  rmSync(join(machine.tools, 'codex'));
  const { output } = await scene.enrol(machine);

  expect(readdirSync(dirname(machine.cdxPath))).toEqual(['cdx']);
  expect([modeOf(machine.cdxPath), modeOf(machine.authJson)]).toEqual([0o700, 0o600]);
  expect(machine.login()).toMatchObject(login);
  expect(output).toContain('npm failed with ECONNREFUSED');

  const [hint] = /export PATH=.*/.exec(output);
  expect((await machine.shell(`${hint}; cdx --wrapper-version`)).stdout).toMatch(/^cdx wrapper \d/);
});

it('treats a host name as text', async () => {
  const fqdn = `'; touch a; echo "$(touch b)" \`touch c\` $& \\ ");`;
  const { output } = await scene.enrol(machine, { fqdn });
  expect(output).toContain(`for ${fqdn}.`);
  expect(output).toContain('In sync with the fleet');
  expect(readdirSync(machine.home).sort()).toEqual(['.codex', '.local']);
});

it('installs into CDX_INSTALL_DIR, even beneath an ES module package', async () => {
  writeFileSync(join(machine.home, 'package.json'), '{"type":"module"}');
  machine.env.CDX_INSTALL_DIR = 'my bin';
  expect((await scene.enrol(machine)).output).toContain('In sync with the fleet');
  expect(existsSync(join(machine.home, 'my bin', 'cdx'))).toBe(true);
});

it("keeps the key out of every process's arguments", async () => {
  const log = join(machine.home, 'arguments');
  for (const tool of ['curl', 'awk', 'tr', 'cut']) {
    writeFileSync(
      join(machine.tools, tool),
      `#!/bin/sh\necho "$@" >>"${log}"\nPATH=/usr/bin:/bin exec ${tool} "$@"\n`,
      { mode: 0o755 },
    );
  }
  const { key } = await scene.enrol(machine);
  expect(readFileSync(log, 'utf8')).toContain('/wrapper/download');
  expect(readFileSync(log, 'utf8')).not.toContain(key);
});

describe('on a host whose Node is too old', () => {
  const data = () => join(machine.home, '.local/share/cdx');
  beforeEach(() => {
    downloads.publishNode();
    rmSync(join(machine.tools, 'node'));
    writeFileSync(join(machine.tools, 'node'), '#!/bin/sh\nexit 1\n', { mode: 0o755 });
    writeFileSync(join(machine.tools, 'stub'), '#!/bin/sh\necho "stub got: $*"\n', { mode: 0o755 });
    machine.env.CDX_CODEX_BIN = 'stub';
  });

  it('fetches a private one, once', async () => {
    expect((await scene.enrol(machine)).output).toMatch(/Fetching one[^]*In sync with the fleet/);
    downloads.files.clear();
    expect((await machine.cdx('exec', 'a b')).stdout).toBe('stub got: exec a b\n');
    expect([existsSync(join(machine.home, 'ran-private-node')), readdirSync(data())]).toEqual([
      true,
      ['compiled', 'node'],
    ]);
  });

  it('unpacks none that fails its checksum', async () => {
    const [archive] = downloads.files.keys();
    downloads.files.set(archive, 'tampered');
    expect((await scene.enrol(machine)).output).toContain('does not match its checksum');
    expect([(await machine.cdx()).code, readdirSync(data())]).toEqual([127, []]);
  });

  it('takes over from the bash wrapper, with its arguments and all that it had not sent', async () => {
    const host = await scene.fleet.register();
    await scene.set('config/store', { settings: { profile: 'fast', profiles: [{ name: 'fast', model: 'gpt-5.5' }] } });
    machine.write('config.toml', (await host.call('POST /config/retrieve')).data.content);
    const baseline = {};
    for (const filename of ['edited.md', 'stale.md']) {
      baseline[filename] = (await scene.set('slash-commands/store', { filename, prompt: 'first' })).sha256;
      machine.write(`prompts/${filename}`, filename === 'edited.md' ? 'edited here' : 'first');
    }
    await scene.set('slash-commands/store', { filename: 'stale.md', prompt: 'second' });
    machine.write('.prompt-baseline.json', JSON.stringify(baseline));
    const refreshed = chatGptLogin();
    machine.writeLogin(refreshed);

    // As that wrapper does it: overwrite its own file, make it executable for all, and run it again.
    mkdirSync(dirname(machine.cdxPath), { recursive: true });
    writeFileSync(machine.cdxPath, (await host.call('GET /wrapper/download')).bytes);
    chmodSync(machine.cdxPath, 0o755);
    const { stdout } = await machine.shell("CODEX_WRAPPER_RESTARTED=1 exec .local/bin/cdx exec 'a b'");

    expect([stdout, modeOf(machine.cdxPath)]).toEqual(['stub got: --profile fast exec a b\n', 0o700]);
    expect([machine.read('config.toml').includes('profile'), machine.read('fast.config.toml')]).toEqual([
      false,
      'model = "gpt-5.5"\n',
    ]);
    expect([machine.read('prompts/stale.md'), machine.backupsOf('prompts/stale.md')]).toEqual(['second', []]);
    expect((await scene.fleet.admin('GET /admin/slash-commands/edited.md')).data.prompt).toBe('edited here');
    expect(await scene.fleetLogin()).toMatchObject(refreshed);
  });
});

it('serves shell that ShellCheck passes', async () => {
  const host = await scene.fleet.register();
  const installer = (await scene.fleet.anonymous(`GET /install/${host.installer.token}`)).text;
  const [launcher] = (await host.call('GET /wrapper/download')).text.split('\n*/\n');
  machine.env.PATH = process.env.PATH;
  for (const script of [installer, launcher])
    expect(await machine.start('shellcheck', '-').endInput(script)).toMatchObject({ code: 0, stdout: '' });
});

it('lets the members of CDX_GROUP read it, and still nobody else', async () => {
  machine.env.CDX_GROUP = String(process.getgid());
  await scene.enrol(machine);
  await machine.cdx('--update');
  expect(modeOf(machine.cdxPath)).toBe(0o750);
});

it.each([
  ['is damaged on the way', 200, 'does not match its checksum'],
  ['is refused', 502, 'answered HTTP 502: junk'],
])('leaves the old cdx alone when the download %s', async (_name, status, message) => {
  const proxy = createServer((_request, response) =>
    response.writeHead(status, { 'x-sha256': '0'.repeat(64) }).end('junk'),
  );
  const { host } = new URL(await listenOnLoopback(proxy));
  teardown.add(() => closeServer(proxy));
  const { data } = await scene.fleet.admin(
    'POST /admin/hosts/register',
    { fqdn: 'proxied.test' },
    { 'x-forwarded-host': host },
  );
  mkdirSync(dirname(machine.cdxPath), { recursive: true });
  writeFileSync(machine.cdxPath, 'old');

  const result = await machine.shell(`curl -fsSL ${scene.fleet.url}/install/${data.installer.token} | bash`);
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
  expect([readdirSync(dirname(machine.cdxPath)), readFileSync(machine.cdxPath, 'utf8')]).toEqual([['cdx'], 'old']);
});
