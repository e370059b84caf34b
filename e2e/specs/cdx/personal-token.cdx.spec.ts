import { Teardown } from '@codex-fleet/testing';
import { codexFleet } from '../../src/fleet';
import { Relay } from '../../src/relay';
import { installReleasedCdx, releases } from '../../src/released';
import { Scene } from '../../src/scene';

const teardown = new Teardown();
afterEach(teardown.run);

let scene, openAi, machine, auth, token;
beforeEach(async () => {
  ({ openAi } = scene = await Scene.start(teardown));
  machine = scene.machine();
  auth = openAi.accounts.createPersonalToken();
  token = auth.personal_access_token;
});

const signIn = () => machine.start(machine.cdxPath, 'login', '--with-access-token', '--yes').endInput(token);
const tokenOfRun = async (on = machine) => [(await on.exec('hello')).code, openAi.billed.at(-1)?.bearerToken];

it('comes from an enrolled host, runs on brokered and shared hosts, and outlasts a logout on each', async () => {
  machine.writeLogin(auth);
  const { output } = await scene.enrol(machine);
  expect(output).toContain("this host's is now the fleet's");
  const shared = scene.machine();
  await scene.set(`hosts/${(await scene.enrol(shared)).id}/credential-mode`, { mode: 'shared' });

  for (const host of [machine, shared]) {
    expect(await tokenOfRun(host)).toEqual([0, token]);
    expect([(await host.shell('codex logout')).code, host.read('auth.json')]).toEqual([0, undefined]);
    expect(await tokenOfRun(host)).toEqual([0, token]);
    expect(host.savedLogins()).toEqual([]);
  }
  expect([openAi.oauth, openAi.proxy.refused]).toEqual([{ refreshed: 0, refused: 0, revoked: 0 }, []]);
  expect(await scene.counted()).toMatchObject(scene.billed());

  const { stdout } = await shared.cdx('--doctor');
  expect(stdout).toContain("The fleet's login is good");
  expect(stdout).not.toContain('refresh token');
  expect(output + stdout + scene.fleet.process.stdout + scene.fleet.process.stderr).not.toContain(token);
});

it('replaces a ChatGPT login through cdx login, and a run and both doctors say when OpenAI rejects it', async () => {
  await scene.enrol(machine);
  await scene.upload(openAi.signIn());
  const server = scene.fleet.process;
  const signedIn = await signIn();
  expect(signedIn).toMatchObject({ code: 0, stderr: expect.stringContaining("now the fleet's login") });
  expect(await tokenOfRun()).toEqual([0, token]);

  // An admin's is proven, so the fleet has none to go back to.
  await scene.upload(auth);
  openAi.accounts.reject(token);
  const failed = await machine.exec('hello');
  const reports = [
    failed.stderr,
    (await machine.cdx('--doctor')).stdout,
    (await codexFleet(teardown, scene.fleet.env, 'doctor').finished).stdout,
  ];
  for (const report of reports) expect(report).toContain('OpenAI rejects its personal access token');
  expect([signedIn.stderr, ...reports, server.stdout, server.stderr].join()).not.toContain(token);
});

it('says to start Codex again when its token is replaced and rejected in mid-turn', async () => {
  await scene.upload(auth);
  await scene.enrol(machine);
  const next = openAi.accounts.createPersonalToken();
  const replace = async () => {
    await scene.upload(next);
    openAi.accounts.reject(token);
  };
  openAi.script({ shell: 'true', meanwhile: replace });
  expect(await machine.exec('hello')).toMatchObject({ code: 1, stderr: expect.stringContaining('Start Codex again') });
  expect(await tokenOfRun()).toEqual([0, next.personal_access_token]);
});

it("in CODEX_ACCESS_TOKEN needs no fleet login and passes the quota, unless it is the fleet's own", async () => {
  await scene.enrol(machine);
  machine.env.CODEX_ACCESS_TOKEN = token;
  const paysForItself = { code: 0, stderr: expect.stringMatching(/^(?![^]*Sign in)[^]*that token's account pays/) };
  expect(await machine.exec('hello')).toMatchObject(paysForItself);

  await scene.upload(openAi.signIn());
  openAi.chatGpt.quota.week = 100;
  await scene.set('chatgpt/usage/refresh');
  expect([await machine.exec('hello'), openAi.billed.at(-1).bearerToken]).toMatchObject([paysForItself, token]);
  expect(await machine.cdx('--doctor')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('CODEX_ACCESS_TOKEN'),
  });

  await scene.upload(auth);
  expect((await machine.exec('hello')).stderr).not.toContain('CODEX_ACCESS_TOKEN');
});

it('is removed from an insecure host after a run', async () => {
  await scene.upload(auth);
  await scene.enrol(machine, { secure: false });
  expect([await tokenOfRun(), machine.read('auth.json'), machine.savedLogins()]).toEqual([[0, token], undefined, []]);
});

it.each(releases())(
  'works with the cdx of %s, which signs the fleet in and follows to another token',
  async (version) => {
    await installReleasedCdx(machine, await scene.fleet.register(), version);
    const relay = await Relay.insert(teardown, scene.fleet, machine);
    relay.tamper = ({ route, answer }) => (route === 'GET /wrapper/download' ? undefined : answer);
    expect((await signIn()).code).toBe(0);
    expect(await tokenOfRun()).toEqual([0, token]);

    const next = openAi.accounts.createPersonalToken();
    await scene.upload(next);
    expect([await tokenOfRun(), machine.savedLogins()]).toEqual([[0, next.personal_access_token], []]);
    expect((await machine.cdx('-W')).stdout).toContain(version);
    expect(await scene.counted()).toMatchObject(scene.billed());
  },
);
