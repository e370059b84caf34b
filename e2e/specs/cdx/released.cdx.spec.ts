import { filesHolding, Teardown } from '@codex-fleet/testing';
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Relay } from '../../src/relay';
import { installReleasedCdx, releases } from '../../src/released';
import { Scene } from '../../src/scene';

const teardown = new Teardown();
afterEach(teardown.run);

describe.each(releases())('the cdx of %s', (version) => {
  let scene, openAi, machine, host, relay;
  const versionOnHost = async () => (await machine.cdx('-W')).stdout.trim().split(' ').at(-1);
  const holdBackUpdates = ({ route, answer }) => (route === 'GET /wrapper/download' ? undefined : answer);

  beforeEach(async () => {
    scene = await Scene.start(teardown);
    openAi = scene.openAi;
    machine = scene.machine();
    host = await scene.fleet.register();
    await installReleasedCdx(machine, host, version);
    relay = await Relay.insert(teardown, scene.fleet, machine);
    relay.tamper = holdBackUpdates;
  });

  it('gives the fleet its first login, follows a refresh, and signs the fleet in anew', async () => {
    machine.writeLogin(openAi.signIn());
    expect((await machine.exec('hello')).code).toBe(0);
    await scene.set('runner/run', { refresh: true });
    expect((await machine.exec('again')).code).toBe(0);
    expect(machine.login().tokens.access_token).toBe((await scene.fleetLogin()).tokens.access_token);
    expect(await scene.counted()).toMatchObject(scene.billed());
    expect(JSON.parse((await machine.cdx('status', '--json')).stdout)).toMatchObject({
      wrapper_version: version,
      login: { state: 'ok' },
    });

    const signedIn = await machine.shell(
      `echo sk-${'a1B2c3D4e5'.repeat(4)} | .local/bin/cdx login --yes --with-api-key`,
    );
    expect([signedIn.code, (await scene.fleet.admin('GET /admin/login')).data.login.kind]).toEqual([0, 'api_key']);
  });

  it('updates itself, and its successor takes over its state whole', async () => {
    await scene.upload(openAi.signIn());
    await scene.set('agents/store', { content: 'Be brief.' });
    await scene.set('config/store', {
      settings: { model_verbosity: 'low', features: { plugins: false, apps: false } },
    });
    await scene.set('slash-commands/store', { filename: 'review.md', prompt: 'Review it.' });
    machine.write('AGENTS.md', 'My own rules.');
    machine.writeLogin(openAi.signIn({ account: 'personal' }));
    await machine.shell('codex exec --skip-git-repo-check before');
    expect((await machine.exec('hello')).code).toBe(0);
    // Spent while the old one was installed, and not yet reported.
    await machine.shell('codex exec --skip-git-repo-check unreported');
    expect([await versionOnHost(), machine.read('AGENTS.md'), (await scene.counted()).events]).toEqual([
      version,
      'Be brief.',
      1,
    ]);

    relay.tamper = ({ answer }) => answer;
    expect((await machine.cdx('sync')).stderr).toContain('Updated cdx');
    expect(await versionOnHost()).toBe((await host.call('GET /wrapper')).data.version);

    const saved = () => readdirSync(machine.codexHome, { recursive: true }).filter((name) => name.includes('.saved-'));
    const savedBefore = saved();
    await machine.shell('codex exec --skip-git-repo-check later');
    await scene.set('runner/run', { refresh: true });
    await scene.set('config/store', { settings: { features: { plugins: false, apps: false } } });
    await scene.fleet.admin('DELETE /admin/slash-commands/review.md');
    expect((await machine.cdx('sync')).code).toBe(0);

    // It knows which files, keys and login were the fleet's, and what came before the enrolment.
    expect(await scene.counted()).toMatchObject({ ...scene.billed(1), events: 3 });
    expect([machine.read('prompts/review.md'), saved()]).toEqual([undefined, savedBefore]);
    expect(machine.read('config.toml')).not.toContain('model_verbosity');
    expect(machine.backupsOf('AGENTS.md')).toEqual(['My own rules.']);
  });

  it("has its successor take the key out of the home, and give back the user's text", async () => {
    await scene.upload(openAi.signIn());
    const shared = join(machine.home, 'CLAUDE.md');
    writeFileSync(shared, 'Rules for every agent.');
    symlinkSync(shared, join(machine.codexHome, 'AGENTS.md'));
    const config = `model_verbosity = "high"\n${openAi.configToml}`;
    machine.write('config.toml', config);
    await scene.set('agents/store', { content: 'Be brief.' });
    await scene.set('config/store', { settings: { model_verbosity: 'low' } });
    await machine.cdx('sync');
    // An edit that is overridden has the file saved with the key in it.
    machine.write('config.toml', machine.read('config.toml').replace('"low"', '"medium"'));
    await machine.shell('git init -q .codex');

    relay.tamper = ({ answer }) => answer;
    await machine.cdx('sync');
    const { stderr } = await machine.cdx('sync');
    expect(stderr.includes('If you have committed that file')).toBe(version === '0.1.0');
    expect([filesHolding(machine.codexHome, [host.key]), readFileSync(shared, 'utf8')]).toEqual([
      [],
      'Rules for every agent.',
    ]);
    expect(machine.read('AGENTS.override.md')).toBe('Be brief.');
    await machine.cdx('--uninstall', '--yes');
    expect(machine.read('config.toml')).toBe(config);
  });
});
