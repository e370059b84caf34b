import { apiKeyLogin, filesHolding, Teardown, waitFor } from '@codex-fleet/testing';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Relay } from '../../src/relay';
import { Scene } from '../../src/scene';
import { Tui } from '../../src/tui';

const teardown = new Teardown();
afterEach(teardown.run);

let scene, openAi, machine;
beforeEach(async () => {
  scene = await Scene.start(teardown);
  openAi = scene.openAi;
  machine = scene.machine();
});

const EARLIER = '2025-01-01T00:00:00Z';
const refreshTokensOnDisk = (tokens = openAi.accounts.issuedRefreshTokens) =>
  filesHolding(dirname(machine.home), tokens);
const fleetStillRefreshes = async () => (await scene.set('runner/run', { refresh: true })).applied;
const expiryOf = (accessToken) => waitFor('the token to expire', () => !openAi.accounts.accountOf(accessToken));

it('keeps a turn going past the expiry of the token that it began with', async () => {
  await scene.enrol(machine);
  const login = openAi.signIn({ expiresIn: 10 });
  await scene.upload(login);
  const seenOnDisk = [];
  const outliveTheToken = async () => {
    seenOnDisk.push(...refreshTokensOnDisk());
    await expiryOf(login.tokens.access_token);
  };
  openAi.script({ shell: 'true', meanwhile: outliveTheToken }, { text: 'Still here.' });

  expect(await machine.exec('hello')).toMatchObject({ code: 0, stdout: 'Still here.\n' });
  expect(openAi.billed.map(({ bearerToken }) => bearerToken === login.tokens.access_token)).toEqual([true, false]);
  expect([openAi.oauth, seenOnDisk, refreshTokensOnDisk()]).toEqual([{ refreshed: 1, refused: 0, revoked: 0 }, [], []]);
});

it("keeps the TUI working past its token's expiry with no daemon, and lets no kind of logout end the login", async () => {
  const other = scene.machine();
  await Promise.all([scene.enrol(machine), scene.enrol(other)]);
  // Left to its defaults, the TUI would start a daemon.
  machine.write('config.toml', openAi.configToml.replace('features.daemon_auto_start = false', ''));
  const login = openAi.signIn({ expiresIn: 14 });
  await scene.upload(login);

  const tui = await Tui.open(teardown, machine);
  await tui.startCodex();
  openAi.script({ text: 'First answer.' }, { text: 'Second answer.' });
  await tui.enter('one');
  await tui.see(/First answer/);
  await expiryOf(login.tokens.access_token);
  await tui.enter('two');
  await tui.see(/Second answer/);
  await tui.enter('/logout');
  await tui.see(/exit 0/);
  expect(['packages', 'app-server-daemon'].filter((name) => existsSync(join(machine.codexHome, name)))).toEqual([]);
  expect(await scene.counted()).toMatchObject({ ...scene.billed(), events: 2 });

  await machine.cdx('sync');
  expect([(await machine.cdx('-c', 'a=1', 'logout')).code, machine.login()]).toEqual([0, undefined]);
  await machine.cdx('sync');
  expect([(await machine.shell('codex logout')).code, machine.login()]).toEqual([0, undefined]);

  expect([(await other.exec('hello')).code, (await machine.exec('hello')).code, await fleetStillRefreshes()]).toEqual([
    0,
    0,
    true,
  ]);
  expect([openAi.oauth, refreshTokensOnDisk()]).toEqual([{ refreshed: 2, refused: 0, revoked: 0 }, []]);
}, 120_000);

describe('a login that is already on the host', () => {
  it.each([
    ['the fleet has none', () => undefined],
    ['the fleet has an older one of that account', () => openAi.signIn({ lastRefresh: EARLIER })],
    ['it is the very file that was uploaded', (own) => own],
  ])('ends up with the fleet alone when %s', async (_name, fleetsLogin) => {
    const own = openAi.signIn();
    const uploaded = fleetsLogin(own);
    if (uploaded) await scene.upload(uploaded);
    machine.writeLogin(own);
    await scene.enrol(machine);

    expect((await scene.fleetLogin()).tokens).toEqual(own.tokens);
    expect([machine.login().tokens, refreshTokensOnDisk()]).toEqual([{ ...own.tokens, refresh_token: '' }, []]);
  });

  it.each([
    ["another account's", { account: 'personal' }],
    ['an older one of the same account', { lastRefresh: EARLIER }],
  ])('is saved and left out of the fleet when it is %s', async (_name, options) => {
    const fleets = openAi.signIn();
    await scene.upload(fleets);
    const own = openAi.signIn(options);
    machine.writeLogin(own);
    expect((await scene.enrol(machine)).output).toContain('is saved as');

    expect(machine.savedLogins().map((saved) => JSON.parse(saved))).toEqual([own]);
    expect([(await scene.fleetLogin()).tokens, machine.login().tokens.access_token]).toEqual([
      fleets.tokens,
      fleets.tokens.access_token,
    ]);
  });

  it('is taken off a shared host that becomes brokered, even if the fleet has refreshed it since', async () => {
    await scene.upload(openAi.signIn());
    const { id } = await scene.enrol(machine);
    await scene.set(`hosts/${id}/credential-mode`, { mode: 'shared' });
    await machine.cdx('sync');
    expect(refreshTokensOnDisk()).toEqual([machine.authJson]);

    await fleetStillRefreshes();
    await scene.set('login/policy', { refuse_shared: true });
    await machine.cdx('sync');
    expect(refreshTokensOnDisk()).toEqual([]);
  });

  it("is kept from Codex, and is not lost, when the fleet's answer to the offer goes missing", async () => {
    await scene.enrol(machine);
    const relay = await Relay.insert(teardown, scene.fleet, machine);
    relay.tamper = ({ sent, answer }) => (sent.includes('"offer"') ? undefined : answer);

    machine.writeLogin(openAi.signIn());
    expect(await machine.exec('hello')).toMatchObject({ code: 0, stderr: expect.stringContaining('Not synced') });
    await machine.shell('codex logout');
    expect(refreshTokensOnDisk()).toEqual([expect.stringContaining('/cdx/offered/')]);

    relay.tamper = ({ answer }) => answer;
    await machine.cdx('sync');
    expect([refreshTokensOnDisk(), await fleetStillRefreshes()]).toEqual([[], true]);
  });
});

describe('cdx login', () => {
  let login;
  beforeEach(() => scene.upload((login = openAi.signIn())));

  it("replaces the fleet's login after a yes, keeps no refresh token, and revokes nothing", async () => {
    await scene.enrol(machine);
    expect(await machine.cdx('login', '--device-auth')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('add --yes'),
    });

    const tui = await Tui.open(teardown, machine);
    const answer = async (word) => {
      await tui.enter(`clear; .local/bin/cdx login --device-auth --experimental_issuer ${openAi.url}; echo "exit $?"`);
      await tui.see(/on every host\. Go on\? \[y\/N\] *\n/);
      await tui.press(word);
      await tui.press('Enter');
      return tui.see(/exit \d/);
    };
    openAi.signInService.deviceApproval = { account: 'another' };
    expect([await answer('n'), (await scene.fleetLogin()).tokens]).toEqual([
      expect.stringContaining('exit 1'),
      login.tokens,
    ]);
    expect(await answer('y')).toContain('exit 0');

    expect([(await scene.fleetLogin()).tokens.account_id, machine.login().tokens.account_id]).toEqual([
      'another',
      'another',
    ]);
    expect([openAi.oauth.revoked, refreshTokensOnDisk(), await fleetStillRefreshes()]).toEqual([0, [], true]);
  });

  it('takes an API key on standard input, but nothing from an insecure host', async () => {
    const { OPENAI_API_KEY } = apiKeyLogin();
    const signIn = () => machine.start(machine.cdxPath, 'login', '--with-api-key', '--yes').endInput(OPENAI_API_KEY);
    const { id } = await scene.enrol(machine, { secure: false });
    expect(await signIn()).toMatchObject({ code: 1, stderr: expect.stringContaining('time-limited host cannot') });

    await scene.set(`hosts/${id}/secure`, { secure: true });
    expect((await signIn()).code).toBe(0);
    expect([await scene.fleetLogin(), machine.login()]).toMatchObject([{ OPENAI_API_KEY }, { OPENAI_API_KEY }]);
  });

  it('is what cdx advises, even in silent mode, once the login is dead', async () => {
    await scene.enrol(machine);
    await scene.set('cdx-silent', { silent: true });
    openAi.accounts.revoke(login.tokens.refresh_token);
    await scene.set('runner/run');
    expect(await machine.cdx('sync')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/sign in again.*cdx login/),
    });
  });
});
