import { Teardown } from '@codex-fleet/testing';
import { Relay } from '../../src/relay';
import { installReleasedCdx, releases } from '../../src/released';
import { Scene } from '../../src/scene';

const teardown = new Teardown();
afterEach(teardown.run);

it.each([...releases(), 'today'])(
  'has the cdx of %s say once that a prompt is over the limit, and send the others',
  async (version) => {
    const scene = await Scene.start(teardown);
    const machine = scene.machine();
    await scene.upload(scene.openAi.signIn());
    const host = version === 'today' ? await scene.enrol(machine) : await scene.fleet.register();
    if (version !== 'today') await installReleasedCdx(machine, host, version);
    const relay = await Relay.insert(teardown, scene.fleet, machine);
    relay.tamper = ({ route, answer }) => (route === 'GET /wrapper/download' ? undefined : answer);
    const fleetsPrompt = async (name) => (await scene.fleet.admin(`GET /admin/slash-commands/${name}`)).data?.prompt;
    const sent = () => relay.exchanges.filter(({ route }) => route === 'POST /slash-commands/store').length;

    for (let n = 0; n < 500; n++)
      await host.call('POST /slash-commands/store', { filename: `old${n}.md`, prompt: 'Old.' });
    await machine.cdx('sync');
    machine.write('prompts/new.md', 'One too many.');
    machine.write('prompts/old1.md', 'Edited.');
    expect((await machine.cdx('sync')).stderr).toMatch(/new\.md stays on this host only: .*500 slash commands.*retire/);
    expect([await fleetsPrompt('new.md'), await fleetsPrompt('old1.md'), sent()]).toEqual([undefined, 'Edited.', 2]);

    expect((await machine.cdx('sync')).stderr).not.toContain('new.md');
    expect([machine.read('prompts/new.md'), sent()]).toEqual(['One too many.', 2]);

    await scene.fleet.admin('DELETE /admin/slash-commands/old0.md');
    machine.write('prompts/new.md', 'Now there is room.');
    await machine.cdx('sync');
    expect(await fleetsPrompt('new.md')).toBe('Now there is room.');
  },
);
