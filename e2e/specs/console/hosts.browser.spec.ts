import { setUpConsole } from '../../src/set-up-console';

let fleet, admin, page;
setUpConsole((started) => ({ fleet, admin, page } = started));

const stored = async ({ id }) => (await fleet.admin(`GET /admin/hosts/${id}/details`)).data.host;
const names = () => page.getByRole('table', { name: 'Hosts' }).getByRole('link').allTextContents();

it('pages, sorts and searches on the server, and keeps that in the URL', async () => {
  for (let number = 10; number < 65; number++) await fleet.register({ fqdn: `node-${number}`, vip: number === 33 });
  await admin.visit('/hosts');
  expect(await names()).toHaveLength(50);
  await admin.press('Next');
  await admin.see('node-64');
  expect(await names()).toEqual(['node-60', 'node-61', 'node-62', 'node-63', 'node-64']);

  await admin.press('Host');
  await admin.see('node-15');
  await admin.field('Search by name, address or user').fill('E-3');
  await page.getByText('node-15').waitFor({ state: 'detached' });
  await page.reload();
  await admin.see('node-39');
  expect(await names()).toEqual(Array.from({ length: 10 }, (_, index) => `node-${39 - index}`));

  await admin.field('Show').selectOption('Exempt from the quota limit');
  await page.getByText('node-39').waitFor({ state: 'detached' });
  expect(await names()).toEqual(['node-33']);
  expect(admin.problems).toEqual([]);
});

it('registers a time-limited host by keyboard, and counts down its command and its access', async () => {
  await admin.visit('/hosts');
  await admin.button('Add host').press('Enter');
  await admin.field('Host name').pressSequentially('kiosk');
  await admin.field('This machine').waitFor();
  for (let stop = 0; stop < 3; stop++) await page.keyboard.press('Tab');
  await page.keyboard.press('Space');
  await admin.field('Host name').press('Enter');
  await admin.see(/The command works once, and is valid for \d+ more minutes/);
  expect(await admin.violations()).toEqual([]);
  await page.keyboard.press('Escape');

  await admin.press('End access now', 'Allow for 10 minutes');
  await admin.see('It may use the login for 10 more minutes.');
  const [{ insecure_enabled_until }] = (await fleet.admin('GET /admin/hosts')).data.hosts;
  expect(Math.round((Date.parse(insecure_enabled_until) - Date.now()) / 60_000)).toBe(10);
  await page.clock.setFixedTime(Date.parse(insecure_enabled_until) - 45_000);
  await admin.see('It may use the login for 45 more seconds.');

  await admin.follow('Audit log');
  await admin.see('An admin ended access for kiosk');
  await page.getByRole('row', { name: 'An admin allowed kiosk for 10 minutes' }).getByRole('button').click();
  expect(JSON.parse(await admin.field('The event as it is stored').textContent())).toMatchObject({
    action: 'admin.host.insecure_enable',
    details: { minutes: 10 },
  });
  expect(await admin.violations()).toEqual([]);
});

it("sets each of a host's switches and overrides", async () => {
  const host = await fleet.register();
  await admin.visit(`/hosts/${host.id}`);
  for (const name of [
    'Access token only',
    'Time-limited',
    'Exempt from the quota limit',
    'Allow any address',
    'IPv4 only',
  ])
    await admin.saving(() => admin.flip(name));
  await admin.field('Model').selectOption('gpt-6.2-sol');
  await admin.field('Reasoning effort').selectOption('high');
  await admin.saving(() => admin.press('Save model'));
  await admin.field('Pinned Codex version').fill('not a version');
  await admin.press('Save version');
  expect(await page.getByRole('alert').textContent()).toContain('version');
  await admin.field('Pinned Codex version').fill('0.170.0');
  await admin.saving(() => admin.press('Save version'));
  expect(await stored(host)).toMatchObject({
    credential_mode: 'brokered',
    secure: false,
    vip: true,
    allow_roaming_ips: true,
    force_ipv4: true,
    model_override: 'gpt-6.2-sol',
    reasoning_effort_override: 'high',
    client_version_override: '0.170.0',
    client_version_override_warning: null,
  });
  await admin.field('Pinned Codex version').fill('0.143.0');
  await admin.saving(() => admin.press('Save version'));
  await admin.see('does not take up a renewed token');

  await admin.flip('Access token only');
  await admin.see('can then end the login for every host');
  await admin.press('Cancel');
  expect((await stored(host)).credential_mode).toBe('brokered');
  expect(admin.problems).toEqual([]);
});

it('warns before it replaces a key or removes a host', async () => {
  const host = await fleet.register();
  await admin.visit(`/hosts/${host.id}`);
  await admin.choose('More actions', 'Replace its key');
  await admin.see('Its key stops working at once');
  expect((await host.call('GET /wrapper')).status).toBe(200);
  await admin.press('Replace key', 'Done');
  expect((await host.call('GET /wrapper')).status).toBe(401);

  await admin.choose('More actions', 'Remove');
  await admin.see('its memories and settings are deleted');
  await admin.press('Remove host');
  await admin.see('No hosts yet');
  await admin.visit(`/hosts/${host.id}`);
  expect(await page.getByRole('alert').textContent()).toContain('Host not found');
  expect(admin.problems).toEqual([]);
});

it('asks before it replaces the key of a name that exists, however quick the Enter', async () => {
  const host = await fleet.register({ fqdn: 'taken', roaming: true });
  await admin.visit('/hosts');
  await admin.press('Add host');
  await admin.field('Host name').fill('TAKEN');
  await page.keyboard.press('Enter');
  await admin.see('This host is already in the fleet');
  expect(await admin.violations()).toEqual([]);
  await page.keyboard.press('Enter');
  expect(await admin.field('Host name').inputValue()).toBe('TAKEN');
  expect((await host.call('GET /wrapper')).status).toBe(200);

  await admin.press('Get install command', 'Replace key', 'Done');
  expect((await host.call('GET /wrapper')).status).toBe(401);
  expect((await stored(host)).allow_roaming_ips).toBe(true);
});

it('renames a host, but not to the name of another', async () => {
  const [host] = [await fleet.register(), await fleet.register({ fqdn: 'taken' })];
  await admin.visit(`/hosts/${host.id}`);
  await admin.choose('More actions', 'Rename');
  await admin.field('Host name').fill('Taken');
  await admin.press('Rename');
  await admin.see('The fleet has a host named taken already');
  expect(await admin.violations()).toEqual([]);
  await admin.field('Host name').fill('attic');
  await admin.press('Rename');
  await page.getByRole('heading', { name: 'attic' }).waitFor();
  expect([(await stored(host)).fqdn, (await host.call('GET /wrapper')).status]).toEqual(['attic', 200]);
});

it('moves one host from the old wrapper to cdx, and then all', async () => {
  const hosts = [];
  for (const fqdn of ['first', 'second', 'third']) hosts.push(await fleet.register({ fqdn }));
  for (const { id } of hosts) await fleet.admin(`POST /admin/hosts/${id}/old-wrapper`, { keep: true });
  const kept = () => Promise.all(hosts.map(async (host) => (await stored(host)).keeps_old_wrapper));

  await admin.visit(`/hosts/${hosts[0].id}`);
  await admin.press('Move to cdx…', 'Move to cdx');
  await admin.see('An admin moved first to cdx');
  expect(await kept()).toEqual([false, true, true]);

  await admin.visit('/hosts?only=old_wrapper');
  await admin.press('Move all to cdx…');
  await admin.see('Move all 2 hosts to cdx?');
  await admin.press('Move all to cdx');
  await admin.see('No host matches.');
  expect([await kept(), admin.problems]).toEqual([[false, false, false], []]);
});

it("makes a host temporary, and has one check the server's certificate again", async () => {
  const host = await fleet.register();
  await fleet.admin(`POST /admin/hosts/${host.id}/tls-checks`, { skip: true });
  await admin.visit(`/hosts/${host.id}`);
  for (const name of ['Temporary', 'Skip the certificate check'])
    await admin.saving(() => page.getByRole('switch', { name }).click());
  await admin.see('Removed if idle until');
  expect(await stored(host)).toMatchObject({ idle_limit_minutes: 120, skips_tls_checks: false });
});
