import { apiKeyLogin, chatGptLogin, Teardown } from '@codex-fleet/testing';
import { lstatSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Fleet } from '../../src/fleet';
import { Scene } from '../../src/scene';

const teardown = new Teardown();
afterEach(teardown.run);

const [EARLIER, LATER] = ['2025-01-01T00:00:00Z', '2025-06-01T00:00:00Z'];
let scene, machine;
beforeEach(async () => {
  scene = await Scene.start(teardown, { AUTH_RUNNER: 'off' });
  machine = scene.machine();
});

it('carries a login that Codex refreshed on one host to the next', async () => {
  const { openAi } = scene;
  const aboutToExpire = openAi.signIn({ expiresIn: 60, lastRefresh: EARLIER });
  await scene.upload(aboutToExpire);
  const other = scene.machine();
  await Promise.all([scene.enrol(machine), scene.enrol(other)]);

  expect((await machine.exec('hello')).code).toBe(0);
  expect((await other.exec('hello')).code).toBe(0);

  expect(openAi.oauth).toEqual({ refreshed: 1, refused: 0, revoked: 0 });
  expect(other.login().tokens.refresh_token).not.toBe(aboutToExpire.tokens.refresh_token);
  expect([machine.login(), other.login()]).toEqual(Array(2).fill(await scene.fleetLogin()));
  expect([...machine.savedLogins(), ...other.savedLogins()]).toEqual([]);
});

it("seeds an empty fleet with the host's API key, which real Codex then uses", async () => {
  const login = apiKeyLogin();
  machine.writeLogin(login);
  expect((await scene.enrol(machine)).output).toContain("this host's is now the fleet's");
  expect(await scene.fleetLogin()).toMatchObject(login);
  await machine.exec('hello');
  expect(scene.openAi.billed).toMatchObject([{ bearerToken: login.OPENAI_API_KEY }]);
});

it('saves whatever the fleet does not hold, byte for byte, before it replaces it', async () => {
  const fleetLogin = chatGptLogin({ lastRefresh: EARLIER });
  await scene.upload(fleetLogin);
  await scene.enrol(machine);
  const strangers = [
    JSON.stringify(chatGptLogin({ account: 'another', lastRefresh: LATER })),
    JSON.stringify(chatGptLogin({ user: 'a-colleague', lastRefresh: LATER })),
    JSON.stringify(chatGptLogin({ lastRefresh: '2024-01-01T00:00:00Z' })),
    JSON.stringify(apiKeyLogin()),
    '{"auth_mode":"headers","headers":{"a":"b"}}',
    '{"tokens": {"refresh_token": "cut off',
  ];
  for (const text of strangers) {
    writeFileSync(machine.authJson, text);
    expect((await machine.cdx('sync')).stderr).toContain('is saved as');
    expect(machine.login()).toMatchObject(fleetLogin);
  }
  expect(machine.savedLogins().sort()).toEqual(strangers.sort());
  expect(await scene.fleetLogin()).toMatchObject(fleetLogin);
});

it('offers a newer login of the same account, however it was saved, and keeps a link a link', async () => {
  await scene.upload(chatGptLogin({ lastRefresh: EARLIER }));
  const newer = chatGptLogin({ lastRefresh: LATER });
  const target = join(machine.home, 'dotfiles.json');
  writeFileSync(target, `\ufeff${JSON.stringify(newer)}\r\n`, 'utf16le');
  symlinkSync('../dotfiles.json', machine.authJson);
  await scene.enrol(machine);

  expect(await scene.fleetLogin()).toMatchObject(newer);
  expect(JSON.parse(readFileSync(target, 'utf8'))).toMatchObject(newer);
  expect([lstatSync(machine.authJson).isSymbolicLink(), machine.savedLogins()]).toEqual([true, []]);
});

describe('with a probe in place of Codex', () => {
  const fleetLogin = chatGptLogin({ lastRefresh: EARLIER });
  beforeEach(async () => {
    await scene.upload(fleetLogin);
    machine.useProbe("console.log('ran', require('fs').existsSync('.codex/auth.json') ? 'signed in' : 'signed out')");
  });

  it("removes the fleet's login from a removed host, but not the user's own", async () => {
    const { id } = await scene.enrol(machine);
    await scene.fleet.admin(`DELETE /admin/hosts/${id}`);
    expect(await machine.cdx()).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining('Invalid API key'),
    });
    expect(machine.login()).toBeUndefined();

    const own = chatGptLogin();
    machine.writeLogin(own);
    expect((await machine.cdx()).code).toBe(1);
    expect(machine.login()).toEqual(own);
  });

  it('keeps the last copy when the server has lost its database, and seeds the new one with it', async () => {
    await scene.enrol(machine);
    const INSTALLATION_ID = (await scene.fleet.anonymous('GET /versions')).data.installation_id;
    await scene.fleet.process.signal('SIGTERM');
    scene.fleet = await Fleet.start(teardown, scene.openAi, {
      PORT: scene.fleet.env.PORT,
      INSTALLATION_ID,
      AUTH_RUNNER: 'off',
    });
    expect((await machine.cdx()).code).toBe(1);
    await scene.enrol(machine);
    expect(await scene.fleetLogin()).toMatchObject(fleetLogin);
  });

  it("keeps none of the fleet's earlier logins", async () => {
    await scene.enrol(machine);
    for (const login of [apiKeyLogin(), apiKeyLogin()]) {
      await scene.upload(login);
      await machine.cdx('sync');
      expect([machine.login(), machine.savedLogins()]).toMatchObject([login, []]);
    }
  });

  it('saves a login that this host gave the fleet, when the fleet moves to another account', async () => {
    machine.writeLogin(fleetLogin);
    await scene.enrol(machine);
    await scene.upload(apiKeyLogin());
    await machine.cdx('sync');
    expect(machine.savedLogins().map((text) => JSON.parse(text))).toMatchObject([fleetLogin]);
  });

  it('does not run while the kill switch is on', async () => {
    await scene.enrol(machine);
    await scene.fleet.admin('POST /admin/api/state', { disabled: true });
    expect(await machine.cdx()).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('API disabled') });
    expect(machine.login()).toMatchObject(fleetLogin);
  });

  it('keeps a refreshed login on an insecure host whose window closed meanwhile, until it can hand it back', async () => {
    const { id } = await scene.enrol(machine, { secure: false });
    machine.useProbe("console.log('ready'); process.stdin.resume()");
    const cdx = machine.start(machine.cdxPath);
    await cdx.printed(/ready/);
    const refreshed = chatGptLogin({ lastRefresh: LATER });
    machine.writeLogin(refreshed);
    await scene.fleet.admin(`POST /admin/hosts/${id}/insecure/disable`);
    expect((await cdx.endInput()).stderr).toContain('Ask an admin to allow this host access');

    await scene.fleet.admin(`POST /admin/hosts/${id}/insecure/enable`);
    await machine.cdx('sync');
    expect([await scene.fleetLogin(), machine.login()]).toMatchObject([refreshed, undefined]);
  });

  it('keeps no backup on an insecure host of a refresh that lost a race', async () => {
    await scene.enrol(machine, { secure: false });
    machine.writeLogin(chatGptLogin({ lastRefresh: LATER }));
    await scene.upload(chatGptLogin());
    await machine.cdx('sync');
    expect([machine.login(), machine.savedLogins()]).toEqual([undefined, []]);
  });

  it('runs on the login it has while the server is down', async () => {
    await scene.enrol(machine);
    await scene.fleet.process.signal('SIGTERM');
    expect(await machine.cdx()).toMatchObject({
      code: 0,
      stdout: 'ran signed in\n',
      stderr: expect.stringContaining('Cannot reach'),
    });
    expect((await machine.cdx('sync')).code).toBe(1);
  });

  it('hands over a refreshed login although its clock is fast, and keeps one that the fleet cannot take', async () => {
    await scene.enrol(machine, { secure: false });
    const fromAFastClock = chatGptLogin({ lastRefresh: new Date(Date.now() + 3_600_000).toISOString() });
    machine.writeLogin(fromAFastClock);
    await machine.cdx('sync');
    expect((await scene.fleetLogin()).tokens).toEqual(fromAFastClock.tokens);

    const oversized = { ...chatGptLogin(), padding: 'x'.repeat(300_000) };
    machine.writeLogin(oversized);
    expect(await machine.cdx()).toMatchObject({ code: 0, stderr: expect.stringContaining('at most 256 KiB') });
    expect(machine.login()).toEqual(oversized);
  });

  it('leaves no login on an insecure host between runs', async () => {
    await scene.enrol(machine, { secure: false });
    expect(machine.login()).toBeUndefined();
    expect((await machine.cdx()).stdout).toBe('ran signed in\n');
    expect([machine.login(), machine.savedLogins()]).toEqual([undefined, []]);
  });
});
