import { CommandLine } from '@codex-fleet/codex';
import { filesHolding, Teardown } from '@codex-fleet/testing';
import { appendFileSync, chmodSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Relay } from '../../src/relay';
import { Scene } from '../../src/scene';

const teardown = new Teardown();
afterEach(teardown.run);

let scene, openAi, machine, host, login;
beforeEach(async () => {
  scene = await Scene.start(teardown);
  openAi = scene.openAi;
  machine = scene.machine();
  await scene.upload((login = openAi.signIn()));
  await scene.set('config/store', { settings: { model: 'gpt-6.2-sol', sandbox_mode: 'workspace-write' } });
  host = await scene.enrol(machine);
});

it("answers --execute with the fleet's model in a read-only sandbox, and counts it", async () => {
  openAi.script({ shell: 'touch written' }, { text: 'The reply.' });
  expect(await machine.cdx('--execute', '--help me')).toMatchObject({ code: 0, stdout: 'The reply.\n' });
  expect([openAi.billed[0].model, existsSync(join(machine.home, 'written'))]).toEqual(['gpt-6.2-sol', false]);
  expect(await scene.counted()).toMatchObject({ ...scene.billed(), events: 2 });
  expect([(await machine.cdx('--execute')).code, (await machine.cdx('status', '--jsno')).code]).toEqual([2, 2]);
});

it("puts its own help before Codex's, and knows each command and option in that", async () => {
  const { stdout } = await machine.cdx('--help');
  expect(stdout).toMatch(/^cdx runs Codex.*--execute.*Usage: codex/s);
  const [, commandsPart, optionsPart] = /Commands:(.*)Arguments:.*Options:(.*)/s.exec(stdout);
  const commands = [...commandsPart.matchAll(/^ {2}(\S+)/gm)].map(([, name]) => name);
  const withValues = [...optionsPart.matchAll(/^ +(?:(-\w), )?(--[\w-]+) </gm)].flatMap((match) =>
    match.slice(1).filter(Boolean),
  );
  expect([commands, withValues]).toEqual([expect.arrayContaining(['exec']), expect.arrayContaining(['-m', '--model'])]);
  expect(commands.filter((name) => new CommandLine([name]).command !== name)).toEqual([]);
  expect(withValues.filter((option) => new CommandLine([option, 'logout']).command)).toEqual([]);
});

it('has help for each of its commands, which neither calls the fleet nor does the thing', async () => {
  const relay = await Relay.insert(teardown, scene.fleet, machine);
  const [list] = (await machine.cdx('-h')).stdout.split("Codex's own help");
  const names = [...list.matchAll(/^ {2}(\S+?)(?:, (\S+))? {2}/gm)].flatMap((match) => match.slice(1).filter(Boolean));
  expect(names).toEqual(expect.arrayContaining(['--uninstall', 'login', 'logout', 'sync', '-U']));
  const lines = [
    ...names.map((name, index) => [name, [name, index % 2 ? '-h' : '--help']]),
    ['--uninstall', ['--uninstall', '--yes', '--purge', '-h']],
    ['logout', ['-c', 'a=1', 'logout', '--help']],
    ['sync', ['help', 'sync']],
  ];
  for (const [name, args] of lines) {
    const usage = expect.stringMatching(new RegExp(`^(Usage:| {6}) cdx ${name}\\b`, 'm'));
    expect(await machine.cdx(...args)).toMatchObject({ code: 0, stdout: usage, stderr: '' });
  }
  expect([relay.exchanges, machine.login()?.tokens.access_token]).toEqual([[], login.tokens.access_token]);
});

it("knows the commands that Codex's help leaves out, and lets one that calls no model pass the quota", async () => {
  const { stdout } = await machine.cdx('completion', 'bash');
  const commands = [...stdout.matchAll(/^ +codex,([\w-]+)\)/gm)].map(([, name]) => name);
  expect(commands).toContain('execpolicy');
  expect(commands.filter((name) => !new CommandLine([name]).command)).toEqual([]);

  openAi.chatGpt.quota.week = 100;
  await scene.set('chatgpt/usage/refresh');
  expect(await machine.cdx('execpolicy', 'check', '--rules', '/dev/null', 'ls')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('matchedRules'),
  });
});

it('shows its status to people and to programs, without a secret, and says so when it cannot', async () => {
  await machine.exec('hello');
  const { stdout } = await machine.cdx('status', '--json');
  expect(JSON.parse(stdout)).toMatchObject({
    host: host.fqdn,
    error: null,
    credential_mode: 'brokered',
    login: { state: 'ok' },
    quota: {
      action: 'allow',
      windows: [
        { name: '5 hours', used_percent: 12 },
        { name: 'week', used_percent: 34 },
      ],
    },
    usage_month: { events: 1, total: 650 },
  });
  const shown = (await machine.cdx('status')).stdout;
  expect(shown).toMatch(
    /trusted, gets the access token only[^]*ok, token expires in \d[^]*1,050 tokens[^]*week .* 34%/,
  );
  expect([host.key, login.tokens.access_token].filter((secret) => (stdout + shown).includes(secret))).toEqual([]);

  await scene.fleet.process.killAll();
  const offline = await machine.cdx('status', '--json');
  expect([offline.code, JSON.parse(offline.stdout)]).toMatchObject([
    1,
    { error: expect.stringContaining('Cannot reach'), login: null },
  ]);
});

it('has --doctor name each problem with what to do', async () => {
  const problems = async () => {
    const { code, stdout } = await machine.cdx('--doctor');
    return [code, [...stdout.matchAll(/^problem (.*)\n +(.*)/gm)].map(([, text, cure]) => `${text} ${cure}`)];
  };
  expect(await problems()).toEqual([0, []]);

  chmodSync(machine.authJson, 0o644);
  machine.write('config.toml', `approval_policy = "untrusted"\n${machine.read('config.toml')}`);
  await scene.set('codex-version', { selection: '1.0.0' });
  openAi.accounts.revoke(login.tokens.refresh_token);
  await scene.set('runner/run');
  const expected = [
    /sign in again.*cdx login/,
    /wants Codex 1.0.0.*cdx --update/,
    /"untrusted" is no longer supported.*Correct/,
    /auth.json.*chmod 600/,
  ];
  expect(await problems()).toEqual([1, expected.map((pattern) => expect.stringMatching(pattern))]);

  appendFileSync(join(machine.codexHome, 'config.toml'), `key = "${host.key}\n`);
  await scene.fleet.admin(`DELETE /admin/hosts/${host.id}`);
  const [, found] = await problems();
  expect(found).toEqual(
    expect.arrayContaining([
      expect.stringMatching(/Invalid API key.*add this host again/),
      expect.stringContaining('cannot load its config'),
    ]),
  );
  expect(found.join()).not.toContain(host.key);
});

describe('--uninstall', () => {
  const isEnrolled = async () => (await host.call('GET /wrapper')).status === 200;

  it("lists what it removes, hands in the last usage, and leaves only the user's own", async () => {
    await scene.set('agents/store', { content: 'From the fleet.' });
    await scene.set('slash-commands/store', { filename: 'a.md', prompt: 'From the fleet.' });
    await machine.cdx('sync');
    await machine.shell('codex exec --skip-git-repo-check hello');
    const sessions = filesHolding(join(machine.codexHome, 'sessions'), ['hello']);

    const { code, stderr } = await machine.cdx('--uninstall');
    expect([code, stderr]).toEqual([0, expect.stringContaining(`- ${machine.cdxPath}\n`)]);
    expect([await isEnrolled(), (await scene.counted()).events, readdirSync(join(machine.home, '.local/bin'))]).toEqual(
      [false, 1, []],
    );
    expect(machine.read('config.toml')).toContain(openAi.configToml);
    expect(
      ['auth.json', 'AGENTS.md', 'prompts/a.md', 'skills/a', 'cdx'].filter((name) =>
        existsSync(join(machine.codexHome, name)),
      ),
    ).toEqual([]);
    expect([filesHolding(machine.home, [host.key]), sessions.map(existsSync)]).toEqual([[], [true]]);
  });

  it("keeps what the user wrote, even where it has become the fleet's", async () => {
    for (const name of ['AGENTS.md', 'prompts/own.md']) machine.write(name, 'Mine.');
    await scene.set('agents/store', { content: 'Mine.' });
    await machine.cdx('sync');
    await machine.cdx('--uninstall');
    expect([machine.read('AGENTS.md'), machine.read('prompts/own.md')]).toEqual(['Mine.', 'Mine.']);
  });

  it('removes nothing while the fleet is out of reach unless it is forced, and everything with --purge', async () => {
    await scene.fleet.process.killAll();
    expect(await machine.cdx('--uninstall', '--purge')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('add --force'),
    });
    expect((await machine.shell('CODEX_HOME=$HOME .local/bin/cdx --uninstall --purge --force')).code).toBe(1);
    expect(existsSync(machine.cdxPath)).toBe(true);

    expect((await machine.cdx('--uninstall', '--purge', '--force')).stderr).toContain(
      'Remove this host in the console',
    );
    expect([machine.cdxPath, machine.codexHome].map(existsSync)).toEqual([false, false]);
  });
});
