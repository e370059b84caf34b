import { once } from 'node:events';
import { WebSocket } from 'ws';
import { HostService } from '../../src/host-service';
import { setUpConsole } from '../../src/set-up-console';

let scene, fleet, admin, page;
setUpConsole((started) => ({ scene, fleet, admin, page } = started));

const names = () => page.getByRole('table', { name: 'Hosts' }).getByRole('link').allTextContents();
const listedAs = (name, state) =>
  page.getByRole('row', { name }).getByRole('cell', { name: state, exact: true }).waitFor();
const sync = (host) => host.call('POST /sync', { last_refresh: '2000-01-01T00:00:00Z', digest: '0'.repeat(64) });

it('shows a real service come and go with no reload, and says what each state means', async () => {
  await scene.upload(scene.openAi.signIn());
  const machine = scene.machine();
  await scene.enrol(machine, { fqdn: 'desk' });
  const proxied = await fleet.register({ fqdn: 'proxied' });
  await admin.visit('/hosts');
  await admin.see('2 machines in the fleet, 0 online.');
  await listedAs('desk', 'No service');

  await admin.follow('desk');
  await admin.see('only when someone runs cdx there');
  expect(await admin.copy('Command to add the service')).toBe('cdx service install');
  expect(await admin.facts('Background service')).toEqual({ 'Its token ends': expect.stringMatching(/^in \d+ /) });
  expect(await admin.violations()).toEqual([]);

  await admin.visit('/hosts?only=online');
  await admin.see('No host matches.');
  const service = await new HostService(machine).run();
  await listedAs('desk', 'Online');
  await admin.see('2 machines in the fleet, 1 online.');
  expect([await names(), await admin.violations()]).toEqual([['desk'], []]);

  await admin.follow('desk');
  await admin.see('within seconds, however Codex is started');
  service.child.kill();
  await admin.card('Background service').getByText('Offline', { exact: true }).waitFor();
  await admin.see('cdx service status');
  expect(await admin.violations()).toEqual([]);

  await proxied.call('GET /link');
  await admin.visit('/hosts');
  await listedAs('desk', 'Offline');
  await listedAs('proxied', 'Online');
  await admin.follow('proxied');
  await admin.see('refuses WebSockets, so the service polls, and a change takes up to 15 seconds');
  expect(admin.problems).toEqual([]);
});

it('offers no service to an ephemeral host', async () => {
  const { join_key } = await scene.set('join-keys', { name: 'ci', ephemeral: true });
  await fleet.anonymous('POST /join', { name: 'job' }, { 'x-join-key': join_key.key });
  await admin.visit('/hosts?only=ephemeral');
  await page.getByRole('table', { name: 'Hosts' }).getByRole('link').click();
  await admin.see('An ephemeral host never has the service');
  expect(await admin.field('Command to add the service').count()).toBe(0);
});

it('warns once of all hosts whose token nothing renews, until a service is online there', async () => {
  // In seconds, so that the token ends within the test.
  scene.openAi.accounts.accessLifetime = 8;
  await scene.upload(scene.openAi.signIn());
  const hosts = [];
  for (const fqdn of ['attic', 'cellar', 'served']) hosts.push(await fleet.register({ fqdn }));
  for (const host of hosts) expect((await sync(host)).status).toBe(200);
  const [attic, cellar, served] = hosts;
  await served.call('GET /link');

  const item = admin.card('Needs attention').getByRole('listitem').filter({ hasText: 'fail with a 401' });
  await item.getByText(/The tokens on (attic, cellar|cellar, attic) /).waitFor();
  expect(await item.textContent()).toMatch(/cdx still works\. Run cdx service install on a host that has no service/);
  expect(await admin.violations()).toEqual([]);
  await item.getByRole('link').click();
  await listedAs('attic', 'No service');
  await page.getByRole('columnheader', { name: 'End of its token' }).waitFor();
  expect([await names(), await admin.violations()]).toEqual([['attic', 'cellar'], []]);

  await attic.call('GET /link');
  const socket = new WebSocket(`${fleet.url}/link`, { headers: { 'x-api-key': cellar.key } });
  await once(socket, 'message');
  await admin.see('No host matches.');
  socket.close();
  await listedAs('cellar', 'Offline');
  await admin.visit('/');
  await item.getByText('The token on cellar ended').waitFor();
  expect(await item.textContent()).toMatch(/still works\. A host that is offline catches up.*cdx service status/);
  expect(admin.problems).toEqual([]);
});
