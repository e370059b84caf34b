import { scratchDir, Teardown, waitFor } from '@codex-fleet/testing';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { json } from 'node:stream/consumers';
import { AS_SHIPPED, codexFleet } from '../src/fleet';
import { Scene } from '../src/scene';

const teardown = new Teardown();
afterEach(teardown.run);

it('finishes the request under way on SIGTERM, commits it, and exits cleanly', async () => {
  const scene = await Scene.start(teardown, AS_SHIPPED);
  const { fleet } = scene;
  const { key } = await fleet.register();
  const agent = new Agent({ keepAlive: true });
  const slow = request(`${fleet.url}/usage`, {
    method: 'POST',
    agent,
    headers: { 'x-api-key': key, expect: '100-continue' },
  });
  await once(slow, 'continue');

  const exited = fleet.process.signal('SIGTERM');
  await waitFor('the port to close', () =>
    fleet.anonymous('GET /health').then(
      () => false,
      () => true,
    ),
  );
  const [response] = await once(slow.end('{"input":7}'), 'response');
  expect(await json(response)).toMatchObject({ data: { recorded: 1 } });
  expect(await exited).toMatchObject({ code: 0 });

  scene.fleet = await fleet.startAgain();
  expect(await scene.counted()).toMatchObject({ input: 7 });
});

it('loses no acknowledged usage to a kill -9 under load, and counts none twice when all is sent again', async () => {
  const scene = await Scene.start(teardown, { AUTH_RUNNER: 'off' });
  const { key } = await scene.fleet.register();
  const report = async (n) =>
    (await scene.fleet.withKey(key)('POST /usage', { usages: [{ id: `r-${n}`, input: 1 }] })).data.recorded;
  const acknowledged = [];
  let sent = 0;
  const sendUntilItFails = async () => {
    for (let n = sent++; await report(n).catch(() => 0); n = sent++) acknowledged.push(n);
  };
  const senders = Array.from({ length: 16 }, sendUntilItFails);
  await waitFor('some load', () => acknowledged.length > 100);
  await Promise.all([scene.fleet.process.killAll(), ...senders]);

  scene.fleet = await scene.fleet.startAgain();
  const isNew = [];
  for (let n = 0; n < sent; n++) isNew.push(await report(n));
  expect(acknowledged.filter((n) => isNew[n])).toEqual([]);
  expect(await scene.counted()).toMatchObject({ events: sent, input: sent });
});

it('logs JSON lines, and prints no sign-in link into a log unless asked', async () => {
  const { fleet } = await Scene.start(teardown, AS_SHIPPED);
  await fleet.anonymous('GET /admin/hosts');
  const { stdout, stderr } = await fleet.process.signal('SIGINT');
  expect(
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toContainEqual(expect.objectContaining({ route: '/admin/hosts', status: 401 }));
  expect(stderr).toContain('codex-fleet login-link');
  expect(stdout + stderr).not.toContain('#sign-in');
});

it('stops with a plain message, and touches nothing, when it is set up wrongly', async () => {
  const DATA_DIR = scratchDir(teardown);
  expect(await codexFleet(teardown, { DATA_DIR, PORT: 'eighty' }, 'serve').finished).toMatchObject({
    code: 1,
    stderr: 'codex-fleet: PORT must be a whole number from 0 to 65535.\n',
  });
  expect(await codexFleet(teardown, { DATA_DIR }, 'login-link').finished).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('There is no admin token'),
  });
  expect(readdirSync(DATA_DIR)).toEqual([]);
});
