import { AppServer } from '@codex-fleet/codex';
import { filesHolding, Teardown, waitFor } from '@codex-fleet/testing';
import { dirname, join } from 'node:path';
import { HostService } from '../src/host-service';
import { Scene } from '../src/scene';
import { Tui } from '../src/tui';

const teardown = new Teardown();
afterEach(teardown.run);

it('keeps the TUI, codex exec and an app-server working and counted for three token lifetimes, with nobody typing cdx', async () => {
  const scene = await Scene.start(teardown);
  const { openAi } = scene;
  const machine = scene.machine();
  HostService.allow(teardown, machine);
  // On MySQL the host is linked to one server, and either may refresh the login.
  await scene.enrol(machine, {}, await scene.fleet.peer());
  openAi.accounts.accessLifetime = 12;
  await scene.upload(openAi.signIn({ expiresIn: 12 }));
  await waitFor('the login', () => machine.login());

  const tui = await Tui.open(teardown, machine);
  await tui.enter('codex');
  await tui.see(/GPT-\d.* · /i);
  const ide = new AppServer({ codex: join(machine.tools, 'codex'), cwd: machine.home, env: machine.env });
  teardown.add(() => ide.kill());
  await ide.initialize({ name: 'ide', version: '1' });
  const { thread } = await ide.request('thread/start', { cwd: machine.home });

  for (let lifetime = 0; ; lifetime++) {
    openAi.script({ text: `Answer number ${lifetime}.` });
    await tui.enter(`question ${lifetime}`);
    await tui.see(new RegExp(`Answer number ${lifetime}`));
    expect((await machine.shell('codex exec --skip-git-repo-check hello')).code).toBe(0);
    const completed = ide.notification('turn/completed');
    await ide.request('turn/start', { threadId: thread.id, input: [{ type: 'text', text: 'hello' }] });
    expect((await completed).turn.status).toBe('completed');
    if (lifetime === 3) break;
    const used = openAi.billed.map(({ bearerToken }) => bearerToken);
    await waitFor('every token so far to expire', () => used.every((token) => !openAi.accounts.accountOf(token)));
  }

  await waitFor('the usage', async () => (await scene.counted()).events === 12);
  expect(await scene.counted()).toMatchObject(scene.billed());
  expect(openAi.oauth).toMatchObject({ refused: 0, revoked: 0 });
  expect(filesHolding(dirname(machine.home), openAi.accounts.issuedRefreshTokens)).toEqual([]);
}, 180_000);
