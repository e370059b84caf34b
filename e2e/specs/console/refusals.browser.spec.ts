import { setUpConsole } from '../../src/set-up-console';

let fleet, admin, page;
setUpConsole((started) => ({ fleet, admin, page } = started), { env: { TRUSTED_PROXIES: '127.0.0.1' } });

// Reserved for examples, and only ever text in a header.
const [HOME, CAFE, TRAIN] = ['192.0.2.10', '198.51.100.7', '203.0.113.9'];
const statusFrom = async (host, ip) => (await host.call('GET /wrapper', undefined, { 'x-real-ip': ip })).status;

async function refusedHost(fqdn, from = CAFE) {
  const host = await fleet.register({ fqdn });
  expect([await statusFrom(host, HOME), await statusFrom(host, from)]).toEqual([200, 403]);
  return host;
}

it('shows a refused host before the fleet has a login, allows its address, and lets it roam', async () => {
  const host = await refusedHost('laptop');
  await admin.see(`laptop was refused from ${CAFE}`);
  await admin.see(`Its key works only from ${HOME}. Either it has moved, or someone else has its key.`);
  expect(await admin.violations()).toEqual([]);
  await admin.press('Allow this address');
  await admin.card('Needs attention').waitFor({ state: 'detached' });
  expect([await statusFrom(host, CAFE), await statusFrom(host, TRAIN)]).toEqual([200, 403]);

  await admin.see(`laptop was refused from ${TRAIN}`);
  await admin.press('Let it roam');
  await admin.card('Needs attention').waitFor({ state: 'detached' });
  expect([await statusFrom(host, TRAIN), await statusFrom(host, HOME), admin.problems]).toEqual([200, 200, []]);
});

it('leads to the refused hosts that do not fit, and dismisses one on its page', async () => {
  const host = await refusedHost('stolen');
  for (let number = 0; number < 10; number++) await refusedHost(`laptop-${number}`, `203.0.113.${number + 1}`);
  await fleet.register({ fqdn: 'settled' });
  await admin.see('The server has refused 1 more host');
  await admin.follow('See all');
  const table = page.getByRole('table', { name: 'Hosts' });
  await table.waitFor();
  expect([await table.getByRole('link').count(), await table.getByText('Refused').count()]).toEqual([11, 11]);

  await admin.follow('stolen');
  await admin.press('Dismiss');
  await admin.see('An admin kept stolen tied to its address');
  await admin.card('Needs attention').waitFor({ state: 'detached' });
  expect(await statusFrom(host, CAFE)).toBe(403);
});

it('adds a host that moves between networks', async () => {
  await admin.press('Add host');
  await admin.field('Host name').fill('laptop');
  await admin.flip('It moves between networks');
  await admin.press('Get install command', 'Done');
  expect((await fleet.admin('GET /admin/hosts')).data.hosts).toMatchObject([{ allow_roaming_ips: true }]);
});
