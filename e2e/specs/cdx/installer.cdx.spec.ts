import { chatGptLogin, closeServer, listenOnLoopback, Teardown } from '@codex-fleet/testing';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { Scene } from '../src/scene';

const teardown = new Teardown();
afterAll(teardown.run);

const login = chatGptLogin();
let scene, machine;
beforeAll(async () => {
  scene = await Scene.start(teardown, { TRUSTED_PROXIES: '127.0.0.1' });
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
  expect(output).toContain('npm install -g @openai/codex');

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

it('says so when Node is too old, and leaves cdx ready for a newer one', async () => {
  rmSync(join(machine.tools, 'node'));
  writeFileSync(join(machine.tools, 'node'), '#!/bin/sh\nexit 1\n', { mode: 0o755 });
  expect((await scene.enrol(machine)).output).toContain('cdx needs Node 20 or later');
  expect(existsSync(machine.cdxPath)).toBe(true);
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
