import { filesHolding, Teardown } from '@codex-fleet/testing';
import { existsSync, lstatSync, readdirSync, readFileSync, renameSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Fleet } from '../../src/fleet';
import { Relay } from '../../src/relay';
import { Scene } from '../../src/scene';

const teardown = new Teardown();
afterEach(teardown.run);

let scene, openAi, machine, host;
beforeEach(async () => {
  scene = await Scene.start(teardown);
  openAi = scene.openAi;
  machine = scene.machine();
  await scene.upload(openAi.signIn());
  host = await scene.enrol(machine);
});

const setConfig = (settings) => scene.set('config/store', { settings });
const setPrompt = (filename, prompt) => scene.set('slash-commands/store', { filename, prompt });
const fleetsPrompt = async (name) => (await scene.fleet.admin(`GET /admin/slash-commands/${name}`)).data?.prompt;
const lastRequest = () => JSON.stringify(openAi.modelRequests.at(-1));

describe('config.toml', () => {
  it("takes the fleet's keys and keeps the user's, in a linked file with a BOM, CRLF and an old MCP entry", async () => {
    const own = [
      '# Mine.',
      'notify = ["true"]',
      'model = "gpt-5.5" # cheap',
      openAi.configToml,
      '[projects."/work"]',
      'trust_level = "trusted"',
    ];
    const servers = [
      '[mcp_servers.mine]',
      'command = "true"',
      'enabled = false',
      '[mcp_servers.cdx]',
      'command = "npx"',
      'args = ["old"]',
      '',
    ];
    const original = `\ufeff${[...own, ...servers].join('\n')}`.replaceAll('\n', '\r\n');
    const [path, target] = [join(machine.codexHome, 'config.toml'), join(machine.home, 'dotfiles.toml')];
    machine.write('config.toml', original);
    renameSync(path, target);
    symlinkSync(target, path);

    await setConfig({ model: 'gpt-6-sol', model_verbosity: 'low', features: { plugins: false, apps: false } });
    openAi.script({ tool: { server: 'cdx', name: 'memory_store', arguments: { id: 'm', content: 'kept' } } });
    expect((await machine.exec('hello')).code).toBe(0);
    expect([openAi.billed[0].model, (await host.call('POST /mcp/memories/retrieve', { id: 'm' })).data.status]).toEqual(
      ['gpt-6-sol', 'found'],
    );
    expect([machine.backupsOf('config.toml'), lstatSync(path).isSymbolicLink(), statSync(path).mode & 0o777]).toEqual([
      [original],
      true,
      0o600,
    ]);

    const { ino } = statSync(path);
    await machine.cdx('sync');
    expect(statSync(path).ino).toBe(ino);

    machine.write('config.toml', machine.read('config.toml').replace('gpt-6-sol', 'gpt-6-luna'));
    await setConfig({ model: 'gpt-6-sol', orchestrator_mcp_enabled: false });
    await machine.cdx('sync');
    const kept = machine.read('config.toml').split('\r\n');
    expect(kept).toEqual(
      expect.arrayContaining([
        '# Mine.',
        'model = "gpt-6-sol" # cheap',
        'trust_level = "trusted"',
        '[mcp_servers.mine]',
        'notify = ["true"]',
      ]),
    );
    expect(kept.filter((line) => /cdx|verbosity|\n/.test(line))).toEqual([]);
  });

  it('is left alone when it does not parse, and merged once it does', async () => {
    const broken = 'token = "a-secret-of-mine\n';
    machine.write('config.toml', broken);
    await setConfig({ model: 'gpt-6-sol' });
    const { code, stderr } = await machine.cdx('sync');
    expect(code).toBe(1);
    expect([stderr, machine.read('config.toml')]).toEqual([
      expect.stringMatching(/config.toml cannot be read \(line 1/),
      broken,
    ]);
    expect(stderr).not.toContain('a-secret-of-mine');

    machine.write('config.toml', Buffer.from(`\ufeff${openAi.configToml}`, 'utf16le'));
    await machine.exec('hello');
    expect(openAi.billed).toMatchObject([{ model: 'gpt-6-sol' }]);
  });

  it("gives each profile a file of its own, which goes with it, and uses the fleet's login whatever the user's store", async () => {
    machine.write('config.toml', openAi.configToml.replace('store = "file"', 'store = "ephemeral"'));
    await setConfig({
      profiles: [
        { name: 'deep', model: 'gpt-6-astra' },
        { name: 'quick', model: 'gpt-6-luna' },
      ],
    });
    await scene.set(`hosts/${host.id}/model`, { model_override: 'gpt-5.5' });
    await machine.exec('--profile', 'deep', 'hello');
    expect(openAi.billed).toMatchObject([{ model: 'gpt-6-astra' }]);

    machine.write('quick.config.toml', `${machine.read('quick.config.toml')}model_verbosity = "low"\n`);
    await setConfig({});
    await machine.cdx('sync');
    expect([machine.read('deep.config.toml'), machine.read('quick.config.toml')]).toEqual([
      undefined,
      'model_verbosity = "low"\n',
    ]);
  });

  it('selects the profile of a config that was saved with one', async () => {
    await scene.fleet.process.signal('SIGTERM');
    scene.fleet.env.AUTH_RUNNER = 'off';
    scene.fleet = await scene.fleet.startAgain();
    await setConfig({
      profile: 'quick',
      profiles: [
        { name: 'deep', model: 'gpt-6-astra' },
        { name: 'quick', model: 'gpt-6-luna' },
      ],
    });
    await machine.cdx('--execute', 'hello');
    await machine.exec('-p', 'deep', 'hello');
    expect(openAi.billed.map(({ model }) => model)).toEqual(['gpt-6-luna', 'gpt-6-astra']);
    expect((await machine.cdx('app-server')).code).toBe(0);
  });
});

it("saves a hand-written AGENTS.md before the fleet's replaces it, and saves none of the fleet's", async () => {
  machine.write('AGENTS.md', 'My own rules.');
  await machine.cdx('sync');
  expect(machine.read('AGENTS.md')).toBe('My own rules.');
  for (const content of ['First fleet rules.', 'Second fleet rules.']) {
    await scene.set('agents/store', { content });
    await machine.exec('hello');
    expect(lastRequest()).toContain(content);
  }
  expect(machine.backupsOf('AGENTS.md')).toEqual(['My own rules.']);
});

describe('a slash command', () => {
  it('goes from one host to another, runs there as a skill only when it is asked for, and leaves when it is retired', async () => {
    const prompt =
      '---\r\ndescription: Ship: "it"\r\nargument-hint: [a] [b]\r\n---\r\nDeploy $1 to the blue cluster, Zoë.\r\n';
    const author = scene.machine();
    await scene.enrol(author);
    author.write('prompts/Ship It.md', 'has no valid name');
    author.write('prompts/Ship.md', Buffer.from(`\ufeff${prompt}`, 'utf16le'));
    expect((await author.cdx('sync')).stderr).toContain('Ship It.md stays on this host only');
    expect(await fleetsPrompt('Ship.md')).toBe(prompt);

    await machine.exec('hello');
    expect(lastRequest()).not.toContain('Ship:');
    await machine.exec('$ship web');
    expect(lastRequest()).toContain('Deploy $1 to the blue cluster, Zoë.');

    await scene.fleet.admin('DELETE /admin/slash-commands/Ship.md');
    await Promise.all([machine.cdx('sync'), author.cdx('sync')]);
    expect([
      readdirSync(join(machine.codexHome, 'prompts')),
      existsSync(join(machine.codexHome, 'skills/ship')),
    ]).toEqual([[], false]);
    expect(readdirSync(join(author.codexHome, 'prompts'))).toEqual([
      'Ship It.md',
      expect.stringMatching(/^Ship.md.saved-/),
    ]);
    expect(await author.cdx('sync')).toMatchObject({ code: 0, stderr: 'cdx: In sync with the fleet.\n' });
  });

  it('is kept in both versions when both sides changed it, even if the fleet did so during the run', async () => {
    await setPrompt('a.md', 'first');
    await machine.cdx('sync');
    const meanwhile = async () => {
      machine.write('prompts/a.md', 'mine');
      await setPrompt('a.md', 'theirs');
    };
    openAi.script({ meanwhile });
    expect((await machine.exec('hello')).stderr).toContain('The fleet has another version');
    expect((await machine.cdx('sync')).stderr).toContain('a.md was changed both here and in the fleet');
    expect([await fleetsPrompt('a.md'), machine.read('prompts/a.md'), machine.backupsOf('prompts/a.md')]).toEqual([
      'theirs',
      'theirs',
      ['mine'],
    ]);
  });

  it.each([
    ['sent again when the fleet has lost its database', true, 'precious'],
    ['private when the fleet is another one', false, undefined],
  ])('is not deleted, and is %s', async (_name, keepsItsId, sent) => {
    await setPrompt('a.md', 'precious');
    await machine.cdx('sync');
    const { installation_id } = (await scene.fleet.anonymous('GET /versions')).data;
    scene.fleet = await Fleet.start(teardown, openAi, keepsItsId ? { INSTALLATION_ID: installation_id } : {});
    await scene.enrol(machine);
    expect([machine.read('prompts/a.md'), await fleetsPrompt('a.md')]).toEqual(['precious', sent]);
  });

  it("comes back when it is deleted here, and never replaces a skill of the user's", async () => {
    machine.write('skills/review/SKILL.md', 'My own skill.');
    await setPrompt('review.md', 'theirs');
    expect((await machine.cdx('sync')).stderr).toContain('is a skill of your own');
    rmSync(join(machine.codexHome, 'prompts/review.md'));
    await machine.cdx('sync');
    expect(machine.read('prompts/review.md')).toBe('theirs');

    await scene.fleet.admin('DELETE /admin/slash-commands/review.md');
    await machine.cdx('sync');
    expect(machine.read('skills/review/SKILL.md')).toBe('My own skill.');
  });
});

it('writes and removes nothing outside its folders, whatever names the server sends', async () => {
  await setConfig({ custom_toml: '[profiles."../escaped"]\nmodel = "planted"' });
  await setPrompt('a.md', 'planted');
  const relay = await Relay.insert(teardown, scene.fleet, machine);
  relay.tamper = ({ answer }) => {
    const envelope = JSON.parse(answer);
    const commands = envelope.data.documents?.slash_commands;
    const names = ['../escaped.md', '../../escaped.md', `${machine.home}/escaped.md`, '..', '.', ''];
    if (commands)
      Object.assign(commands, {
        changed: names.map((filename) => ({ ...commands.changed[0], filename })),
        removed: ['../auth.json'],
      });
    return JSON.stringify(envelope);
  };
  expect((await machine.cdx('sync')).stderr).toContain('"../escaped.md" is not synced');
  expect(filesHolding(dirname(machine.home), ['planted'])).toEqual([join(machine.codexHome, 'cdx/config.json')]);
  expect(readFileSync(machine.authJson, 'utf8')).toContain('access_token');
});
