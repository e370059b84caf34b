import { HostService } from '../src/host-service';
import { NetworkNamespace } from '../src/network-namespace';
import { setUpConsole } from '../src/set-up-console';

let scene, admin, page;
const teardown = setUpConsole((started) => ({ scene, admin, page } = started), {
  signedIn: false,
  flags: ['--login-link'],
});

it('goes from an empty server to a counted run on a second machine, with only what the console shows', async () => {
  const { fleet, openAi } = scene;
  const machine = scene.machine();
  const network = await NetworkNamespace.create(teardown);
  if (network) await machine.moveInto(network);
  else {
    machine.reachDirectly('127.0.0.2');
    console.warn('No network namespace can be made here, so the second machine uses another loopback address.');
  }
  HostService.allow(teardown, machine);
  // In the namespace, the address that the server started with leads nowhere. 7 is curl's "could not connect".
  expect((await machine.shell(`curl -sS ${fleet.url}/versions`)).code).toBe(network ? 7 : 0);

  const [link] = await fleet.process.printed(/http\S+#sign-in=\S+/);
  await page.goto(link);
  const login = openAi.signIn();
  await admin.uploadLogin(login);

  await admin.press('Add host');
  await admin.field('Host name').fill('second.test');
  await admin.field('Another machine').check();
  if (network) {
    const label = `${network.near.ip} (local network, ${network.near.interface})`;
    await admin.field('It reaches the server at').selectOption({ label });
  } else await admin.typeAddress('127.0.0.2:0');
  await admin.see('the server will also serve HTTPS at this address');
  expect(await admin.violations()).toEqual([]);
  expect((await fleet.admin('GET /admin/addresses')).data.added).toEqual([]);
  await admin.press('Get install command');
  const command = await admin.copy('Install command');
  expect(command).toContain(network ? `"https://${network.near.ip}:8443/` : '"https://127.0.0.2:');

  expect(await machine.shell(command)).toMatchObject({ code: 0 });
  await admin.see('The host is ready. Its service is online');
  await admin.press('Done');

  openAi.script({ text: 'From afar.', usage: { input: 9000, cached: 0, output: 10, reasoning: 0 } });
  expect(await machine.exec('--model', 'gpt-6.2-sol', 'hello')).toMatchObject({ code: 0, stdout: 'From afar.\n' });
  expect(openAi.billed.map(({ bearerToken }) => bearerToken)).toEqual([login.tokens.access_token]);

  await admin.card('Top hosts').getByText('9,010 tokens · $0.0181').waitFor();
  await admin.follow('second.test');
  await admin.card('Status').waitFor();
  expect(await admin.facts('Status')).toMatchObject({
    Login: 'Up to date',
    Address: expect.stringContaining(network?.farIp ?? '127.0.0.'),
    'Reaches the server at': /"(https:\/\/[^/]+)/.exec(command)[1],
    'Cost this month': '$0.0181',
  });
  await admin.card('Background service').getByText('Online', { exact: true }).waitFor();
  expect(admin.problems).toEqual([]);
  expect(openAi.proxy.refused).toEqual([]);
}, 120_000);
