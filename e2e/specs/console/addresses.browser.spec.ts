import { closeServer } from '@codex-fleet/testing';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { setUpConsole } from '../../src/set-up-console';

let scene, fleet, admin, page;
const teardown = setUpConsole((started) => ({ scene, fleet, admin, page } = started));

const addresses = async () => (await fleet.admin('GET /admin/addresses')).data;
const addAddress = async () => (await scene.set('addresses', { address: '127.0.0.1:0' })).address;
const shownCommand = () => admin.field('Install command').textContent();
const syncAt = (host, server_url) => host.call('POST /sync', { server_url });

it('opens nothing for this machine, or for a choice that is taken back', async () => {
  await admin.press('Add host');
  await admin.field('Host name').fill('here');
  expect(await admin.field('This machine').isChecked()).toBe(true);
  await admin.field('Another machine').check();
  await admin.typeAddress('127.0.0.1:0');
  await admin.field('This machine').check();
  await admin.press('Get install command');
  expect(await shownCommand()).toContain(`"${fleet.url}/install/`);
  expect((await addresses()).added).toEqual([]);
});

it('says what it will open, opens it once, and offers it for the next host', async () => {
  await fleet.register({ fqdn: 'taken' });
  await admin.press('Add host');
  await admin.field('Host name').fill('taken');
  await admin.field('Another machine').check();
  await admin.typeAddress('localhost');
  await admin.see(/also serve HTTPS at this address, on port 8443\. A firewall.*it listens on all interfaces/);
  await admin.typeAddress('not an address');
  await admin.press('Get install command');
  expect(await page.getByRole('alert').textContent()).toContain('must be an IP address or a name');
  expect(await admin.violations()).toEqual([]);

  await admin.typeAddress('localhost:0');
  await admin.press('Get install command');
  await admin.see('Replace the key of taken?');
  await admin.press('Cancel');
  await admin.field('Host name').fill('free');
  await admin.press('Get install command');
  const command = await shownCommand();
  const { added } = await addresses();
  expect(added).toMatchObject([{ listens_on: '127.0.0.1' }]);
  expect(command).toContain(`--pinnedpubkey "${added[0].pin}" "${added[0].url}/install/`);

  await admin.press('Done', 'Add host');
  expect(await admin.field('It reaches the server at').inputValue()).toBe(added[0].url);
  expect(await page.getByText('will also serve HTTPS').count()).toBe(0);
  expect(admin.problems).toEqual([]);
});

it('asks for all interfaces for a forwarded IP address, and adds no host if that fails', async () => {
  // The request goes no further than the browser, so the server opens nothing.
  const sent = [];
  await page.route('**/admin/addresses', (route) => {
    if (route.request().method() === 'GET') return route.continue();
    sent.push(route.request().postDataJSON());
    return route.fulfill({ status: 422, json: { status: 'error', message: 'Cannot serve it' } });
  });
  await admin.press('Add host');
  await admin.field('Host name').fill('far');
  await admin.field('Another machine').check();
  await admin.typeAddress('127.0.0.2:9443');
  await admin.flip('A router or a cloud forwards it here');
  await admin.see('also serve HTTPS on all its interfaces, on port 9443');
  await admin.press('Get install command');
  await admin.see('Cannot serve it');
  expect(sent).toEqual([{ address: '127.0.0.2:9443', all_interfaces: true }]);
  expect((await fleet.admin('GET /admin/hosts')).data.hosts).toEqual([]);
});

it('reinstalls a host at the address that it has, and leaves it roaming', async () => {
  const [older] = [await addAddress(), await addAddress()];
  const host = await fleet.register({ roaming: true });
  await syncAt(host, older.url);
  await admin.visit(`/hosts/${host.id}`);
  await admin.choose('More actions', 'Replace its key');
  await admin.press('Replace key');
  expect(await shownCommand()).toContain(`"${older.url}/install/`);
  expect((await fleet.admin(`GET /admin/hosts/${host.id}/details`)).data.host.allow_roaming_ips).toBe(true);
});

it('adds an address, moves hosts there, calls that off, and warns before it cuts a host off', async () => {
  const hosts = [await fleet.register(), await fleet.register()];
  for (const host of hosts) await syncAt(host, fleet.url);
  await admin.visit('/settings');
  await admin.press('Add an address…');
  await admin.typeAddress('127.0.0.1:0');
  await admin.press('Add address');
  await admin.see('Added, on 127.0.0.1. No host uses it.');
  const [{ url, move_command }] = (await addresses()).added;

  await admin.choose(`Actions for ${url}`, 'Move hosts here');
  expect(await admin.copy('Move command')).toBe(move_command);
  expect(await admin.violations()).toEqual([]);
  await admin.press('Move hosts');
  await admin.see(`2 hosts have yet to move to ${url}.`);
  await syncAt(hosts[0], url);
  await admin.visit(`/hosts/${hosts[1].id}`);
  expect(await admin.facts('Status')).toMatchObject({ 'Reaches the server at': fleet.url, 'Told to move to': url });
  await admin.visit('/settings');
  await admin.see(`1 host has yet to move to ${url}.`);
  expect(await admin.violations()).toEqual([]);
  await admin.saving(() => admin.press('Call off'));
  expect((await addresses()).moving_to).toEqual([]);

  await admin.choose(`Actions for ${url}`, 'Remove');
  await admin.see('This cuts off 1 host.');
  await admin.press('Remove address');
  await admin.see('1 host last synced there');
  expect([(await addresses()).added, admin.problems]).toEqual([[], []]);
});

it('moves only the hosts at one address to a typed URL', async () => {
  await admin.visit('/settings');
  await admin.press('Move hosts to a URL…');
  await admin.field('New URL').fill('https://127.0.0.3:9443');
  await admin.press('Move hosts');
  await admin.see('No host needs to move.');

  await syncAt(await fleet.register(), fleet.url);
  await syncAt(await fleet.register(), 'https://127.0.0.2:9443');
  await admin.visit('/settings');
  await admin.press('Move hosts to a URL…');
  await admin.field('New URL').fill('https://127.0.0.3:9443');
  await admin.field('Which hosts').selectOption('The 1 host at https://127.0.0.2:9443');
  await admin.saving(() => admin.press('Move hosts'));
  expect((await addresses()).moving_to).toEqual([{ url: 'https://127.0.0.3:9443', hosts: 1 }]);
});

it('says that an address is not served, even before the fleet has a login', async () => {
  const { url } = await addAddress();
  await fleet.process.signal('SIGTERM');
  const squatter = createServer();
  await once(squatter.listen(Number(new URL(url).port), '127.0.0.1'), 'listening');
  teardown.add(() => closeServer(squatter));
  await fleet.startAgain();

  await admin.visit('/');
  const problem = `The server does not serve ${url}, because something else is listening on that port`;
  expect(await admin.card('Needs attention').getByRole('listitem').allTextContents()).toEqual([
    expect.stringContaining(problem),
  ]);
  await admin.follow('See the addresses');
  await admin.card('Addresses').getByText(problem).waitFor();
  expect(await admin.violations()).toEqual([]);
});
