// Homes as people keep them: dotfile repositories, links to other tools' files, mounts, and one for several machines.
import { filesHolding, Teardown } from '@codex-fleet/testing';
import { spawnSync } from 'node:child_process';
import { lstatSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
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

const setConfig = (settings) => scene.set('config/store', { settings });
const lastRequest = () => JSON.stringify(openAi.modelRequests.at(-1));
const uninstall = async () => expect((await machine.cdx('--uninstall', '--yes')).code).toBe(0);

describe("the host's key", () => {
  const committed = async (folder) =>
    (await machine.shell(`cd ${folder} && git add -A && git diff --cached --text`)).stdout;

  it.each([
    ['CODEX_HOME is a clone', '.codex', 'git init -q .codex'],
    [
      'CODEX_HOME is a link into one',
      'dots',
      'git init -q dots && mv .codex "dots/c [x]" && ln -s "dots/c [x]" .codex',
    ],
    ['the whole home is one, cdx included', '.', 'git init -q'],
    ['CODEX_HOME is a submodule', '.codex', 'git init -q --separate-git-dir=elsewhere .codex'],
  ])('is in nothing that git adds, and nor is a login, when %s', async (_name, folder, setUp) => {
    await machine.shell(setUp);
    const own = openAi.signIn({ user: 'other' });
    machine.writeLogin(own);
    await setConfig({ model: 'gpt-6-sol' });
    const { key, output } = await scene.enrol(machine);
    expect(output).toContain('info/exclude');
    const diff = await committed(folder);
    expect(diff).toContain('gpt-6-sol');
    expect(
      [key, machine.login().tokens.access_token, own.tokens.refresh_token].filter((secret) => diff.includes(secret)),
    ).toEqual([]);
  });

  it('is named when a .gitignore lets Git add it all the same', async () => {
    await machine.shell("git init -q && printf '*\\n!*/\\n!.local/bin/*\\n' >.gitignore");
    await scene.enrol(machine);
    const { stderr } = await machine.cdx('sync');
    expect(stderr.match(/would commit .*?, which/g)).toEqual([`would commit ${machine.cdxPath}, which`]);
  });

  it.each([
    ['has a config', () => setConfig({})],
    ['has none', () => undefined],
  ])("leaves the older wrapper's config, as does what stops Codex, when the fleet %s", async (_name, prepare) => {
    const key = 'a1'.repeat(32);
    const entry = `[mcp_servers.cdx]\nurl = "http://127.0.0.1:1/mcp"\nhttp_headers = { Authorization = "Bearer ${key}" }\n`;
    machine.write('config.toml', `approval_policy = "untrusted"\n${openAi.configToml}\n${entry}`);
    await prepare();
    await scene.enrol(machine);
    expect([(await machine.exec('hello')).code, filesHolding(machine.home, [key])]).toEqual([0, []]);
  });

  it('is not needed by plain Codex, which reaches the memories through cdx', async () => {
    await setConfig({});
    const host = await scene.enrol(machine);
    const content = 'Zoë 🙂 '.repeat(4000).trim();
    const tool = (name, input) => ({ tool: { server: 'cdx', name, arguments: input } });
    openAi.script(tool('memory_store', { id: 'm', content }), tool('memory_retrieve', { id: 'm' }));
    expect((await machine.shell('codex exec --skip-git-repo-check hello')).code).toBe(0);
    expect((await host.call('POST /mcp/memories/retrieve', { id: 'm' })).data.memory.content).toBe(content);
    expect(filesHolding(machine.home, [host.key])).toEqual([machine.cdxPath]);
  });

  it("is refused in the memory server's own protocol, with what to do", async () => {
    const host = await scene.enrol(machine);
    await scene.set(`hosts/${host.id}/secure`, { secure: false });
    // The launcher must do without a Perl that does not work.
    machine.env.PERL5OPT = '-MNo::Such::Module';
    const relay = machine.start(machine.cdxPath, '--memory-server');
    relay.child.stdin.write(
      'nonsense\n{"jsonrpc":"2.0","method":"notifications/initialized"}\n{"jsonrpc":"2.0","id":7,"method":"ping"}\n',
    );
    const { code, stdout } = await relay.endInput();
    expect([code, stdout.trim().split('\n').map(JSON.parse)]).toMatchObject([
      0,
      [
        { id: null, error: { code: -32700 } },
        { id: 7, error: { message: expect.stringContaining('Ask an admin') } },
      ],
    ]);
  });
});

describe('a link out of CODEX_HOME', () => {
  function link(name, text) {
    const [target, path] = [join(machine.home, 'other-tool', name), join(machine.codexHome, name)];
    for (const each of [target, path]) mkdirSync(dirname(each), { recursive: true });
    writeFileSync(target, text);
    rmSync(path, { force: true });
    symlinkSync(target, path);
    return () => lstatSync(path).isSymbolicLink() && readFileSync(target, 'utf8');
  }

  it("keeps another tool's instructions, while Codex gets the fleet's", async () => {
    const shared = link('AGENTS.md', 'Rules for every agent.');
    await scene.set('agents/store', { content: 'Fleet rules.' });
    expect((await scene.enrol(machine)).output).toContain('other-tool/AGENTS.md');
    await machine.exec('hello');
    expect([lastRequest(), shared()]).toEqual([expect.stringContaining('Fleet rules.'), 'Rules for every agent.']);
    await uninstall();
    expect([shared(), machine.read('AGENTS.override.md')]).toEqual(['Rules for every agent.', undefined]);
  });

  it("keeps a config's replaced value as a comment, until it comes back", async () => {
    const original = `model   = 'mine' # Cheap.\n${openAi.configToml}`;
    const shared = link('config.toml', original);
    await setConfig({ model: 'gpt-6-sol' });
    await scene.enrol(machine);
    expect(shared()).toMatch(/^model += "gpt-6-sol" # Cheap.\n.*^# Replaced by the fleet: model = "mine"\n/ms);
    await uninstall();
    expect(shared()).toBe(original);
  });

  it('makes the folder that a link names, and keeps an edit to a skill in a linked folder', async () => {
    await machine.shell('ln -s ../later/prompts .codex/prompts && mkdir skills && ln -s ../skills .codex/skills');
    await scene.set('slash-commands/store', { filename: 'a.md', prompt: 'Theirs.' });
    await scene.enrol(machine);
    expect(machine.read('../later/prompts/a.md')).toBe('Theirs.');
    machine.write('skills/a/agents/openai.yaml', 'mine');
    await uninstall();
    expect([machine.read('skills/a/agents/openai.yaml'), machine.read('skills/a/SKILL.md')]).toEqual([
      'mine',
      undefined,
    ]);
  });

  it('keeps a prompt whose name the fleet takes and then retires', async () => {
    const shared = link('prompts/note.md', 'Mine.');
    await scene.set('slash-commands/store', { filename: 'note.md', prompt: 'Theirs.' });
    expect((await scene.enrol(machine)).output).toContain('The fleet has another note.md');
    await scene.fleet.admin('DELETE /admin/slash-commands/note.md');
    expect([(await machine.cdx('sync')).code, shared()]).toEqual([0, 'Mine.']);
  });
});

it('has all that it replaced put back by --uninstall, though several ran at once', async () => {
  machine.write('AGENTS.md', 'My rules.');
  machine.write('prompts/ship.md', 'My way to ship.');
  machine.write('config.toml', `model = "mine"\nmodel_verbosity = "low"\n${openAi.configToml}`);
  machine.writeLogin(openAi.signIn({ user: 'other' }));
  const files = () => ['AGENTS.md', 'prompts/ship.md', 'config.toml', 'auth.json'].map((name) => machine.read(name));
  const before = files();
  await setConfig({ model: 'gpt-6-sol', model_verbosity: 'low' });
  await scene.enrol(machine);
  for (const content of ['First.', 'Second.']) {
    await scene.set('agents/store', { content });
    await scene.set('slash-commands/store', { filename: 'ship.md', prompt: content });
    await Promise.all([1, 2, 3, 4].map(() => machine.cdx('sync')));
  }
  expect(files().filter((text) => before.includes(text))).toEqual([]);
  await uninstall();
  expect([
    files(),
    readdirSync(machine.codexHome, { recursive: true }).filter((name) => name.includes('.saved-')),
  ]).toEqual([before, []]);
});

it('has the login of another account put back on a time-limited host too', async () => {
  machine.writeLogin(openAi.signIn({ user: 'other' }));
  const own = machine.login();
  await scene.enrol(machine, { secure: false });
  expect(machine.login()).toBeUndefined();
  await uninstall();
  expect(machine.login()).toEqual(own);
});

const canMount = spawnSync('unshare', ['-rm', 'true']).status === 0;
if (canMount || process.env.CI) {
  it.each([
    [
      'one file',
      'mount --bind .codex/config.toml .codex/config.toml',
      /config.toml is mounted as a single file.*Mount its whole folder/,
    ],
    [
      'read-only',
      'mount --bind .codex .codex && mount -o remount,bind,ro .codex',
      /is on a read-only file system. Make it writable/,
    ],
  ])('says what to do about a mount that is %s', async (_name, mount, sentence) => {
    await scene.enrol(machine);
    await setConfig({ model: 'gpt-6-sol' });
    const { code, stderr } = await machine.shell(`unshare -rm sh -c '${mount} && .local/bin/cdx sync'`);
    expect([code, stderr]).toEqual([1, expect.stringMatching(sentence)]);
    expect(stderr).not.toMatch(/EROFS|EBUSY|\.tmp|now has/);
  });
}

it('removes what a killed cdx left, and not what a running one is writing', async () => {
  await scene.enrol(machine);
  machine.write(
    'kill.cjs',
    "require('fs').renameSync = (from, to) => /auth.json$/.test(to) && process.kill(process.pid, 'SIGKILL');",
  );
  const token = machine.login().tokens.access_token;
  rmSync(machine.authJson);
  await machine.shell('NODE_OPTIONS="--require ./.codex/kill.cjs" .local/bin/cdx sync');
  expect(filesHolding(machine.home, [token])).toEqual([expect.stringMatching(/\.tmp$/)]);

  machine.write(`.cdx-${process.pid}-live.tmp`, 'in use');
  machine.write('.cdx.backup', 'mine');
  await machine.cdx('sync');
  expect(machine.read('.cdx.backup')).toBe('mine');
  expect([filesHolding(machine.home, [token]), machine.read(`.cdx-${process.pid}-live.tmp`)]).toEqual([
    [machine.authJson],
    'in use',
  ]);
});

describe('a home that two machines share', () => {
  it("keeps the first one's cdx, and the installer says what can be done", async () => {
    const first = await scene.enrol(machine, { fqdn: 'first.test' });
    const install = async (variables = '') =>
      machine.shell(
        (await scene.fleet.register({ fqdn: 'second.test' })).installer.command.replace(/bash$/, `${variables} bash`),
      );
    const holds = (key) => readFileSync(machine.cdxPath, 'utf8').includes(key);

    expect(await install()).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/belongs to first.test.*CDX_INSTALL_DIR.*CDX_REPLACE/s),
    });
    expect([holds(first.key), readdirSync(dirname(machine.cdxPath))]).toEqual([true, ['cdx']]);
    expect([(await install('CDX_REPLACE=1')).code, holds('second.test')]).toEqual([0, true]);
  });

  it('gives way without a word to a host that has been removed', async () => {
    const { id } = await scene.enrol(machine);
    await scene.fleet.admin(`DELETE /admin/hosts/${id}`);
    expect((await scene.enrol(machine)).output).not.toContain('belongs to');
  });

  it('works with a cdx for each, and counts each run once, for its own host', async () => {
    await setConfig({});
    const hosts = [];
    for (const name of ['one', 'two']) {
      machine.env.CDX_INSTALL_DIR = join(machine.tools, name);
      hosts.push(await scene.enrol(machine, { fqdn: name }));
    }
    for (const name of ['one', 'two', 'one']) {
      openAi.script({ tool: { server: 'cdx', name: 'memory_store', arguments: { id: 'who', content: name } } });
      const run = machine.start(join(machine.tools, name, 'cdx'), 'exec', '--skip-git-repo-check', 'hello');
      expect((await run.endInput()).code).toBe(0);
    }
    const remembered = async ({ call }) =>
      (await call('POST /mcp/memories/retrieve', { id: 'who' })).data.memory.content;
    expect(await Promise.all(hosts.map(remembered))).toEqual(['one', 'two']);
    expect((await scene.fleet.admin('GET /admin/usage/breakdown')).data.rows).toMatchObject([
      { name: 'one', events: 4 },
      { name: 'two', events: 2 },
    ]);
  });
});
