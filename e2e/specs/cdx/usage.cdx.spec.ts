import { Teardown, waitFor } from '@codex-fleet/testing';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { Scene } from '../src/scene';

const teardown = new Teardown();
afterEach(teardown.run);

let scene, openAi, machine;
beforeEach(async () => {
  scene = await Scene.start(teardown);
  openAi = scene.openAi;
  machine = scene.machine();
  await scene.upload(openAi.signIn());
});

it('counts from enrolment, and each response once across resumes, concurrent runs and lost cursors', async () => {
  machine.writeLogin(openAi.signIn({ account: 'personal' }));
  await machine.shell('codex exec --skip-git-repo-check before');
  expect(openAi.billed).toHaveLength(1);
  await scene.enrol(machine);

  openAi.script(
    ...[1, 2, 3, 4, 5].map((n) => ({ usage: { input: 1000 * n, cached: 7 * n, cacheWrite: n, output: 100 + n } })),
  );
  await machine.exec('resume', '--last', 'again');
  await machine.shell('codex exec --skip-git-repo-check without-cdx');
  await Promise.all(['a', 'b', 'c'].map((prompt) => machine.exec(prompt)));
  expect(await scene.counted()).toMatchObject({ ...scene.billed(1), events: 5 });

  rmSync(join(machine.codexHome, 'cdx', 'rollouts.json'));
  expect((await machine.cdx('sync')).code).toBe(0);
  expect(await scene.counted()).toMatchObject(scene.billed(1));
});

it("prices each response at its thread's service tier, which only the thread's first run records", async () => {
  await scene.enrol(machine);
  const costAfter = async (...args) => {
    openAi.script({ usage: { input: 1000, cached: 0, output: 0, reasoning: 0 } });
    await machine.exec('--model', 'gpt-6.2-sol', ...args);
    return [openAi.billed.at(-1).serviceTier, (await scene.counted()).cost];
  };
  expect(await costAfter('-c', 'service_tier="fast"', 'hello')).toEqual(['priority', 0.004]);
  expect(await costAfter('resume', '--last', 'again')).toEqual(['priority', 0.008]);
  expect(await costAfter('hello')).toEqual([undefined, 0.01]);
});

it('keeps usage through an outage, and sends it afterwards', async () => {
  await scene.enrol(machine);
  await scene.fleet.process.signal('SIGKILL');
  expect(await machine.exec('hello')).toMatchObject({ code: 0, stderr: expect.stringContaining('Usage is kept') });

  scene.fleet = await scene.fleet.startAgain();
  await machine.cdx('sync');
  expect(await scene.counted()).toMatchObject({ ...scene.billed(), events: 1 });
});

it('reports what a run had spent when it is stopped, or on the next run when it is killed', async () => {
  await scene.enrol(machine);
  const runUntilItHangs = async () => {
    const requests = openAi.modelRequests.length + 2;
    openAi.script({ shell: 'true' }, { hang: true });
    const cdx = machine.start(machine.cdxPath, 'exec', '--skip-git-repo-check', 'hello');
    cdx.child.stdin.end();
    await waitFor('the second request', () => openAi.modelRequests.length === requests);
    return cdx;
  };

  await (await runUntilItHangs()).signal('SIGTERM');
  expect(await scene.counted()).toMatchObject({ ...scene.billed(), events: 1 });

  await (await runUntilItHangs()).killAll();
  await machine.cdx('sync');
  expect(await scene.counted()).toMatchObject({ ...scene.billed(), events: 2 });
});
