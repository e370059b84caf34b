import { FakeService, waitFor } from '@codex-fleet/testing';
import Sqlite from 'better-sqlite3';
import { join } from 'node:path';
import { setUpConsole } from '../../src/set-up-console';

let scene, fleet, admin, page;
const teardown = setUpConsole((started) => ({ scene, fleet, admin, page } = started));

it('saves each policy', async () => {
  await admin.visit('/settings');
  await admin.field('Limit, in percent').fill('80');
  await admin.field('At the limit').selectOption('Only warn');
  await admin.field('Daily allowance').selectOption('5');
  await admin.field('Idle days before removal').fill('14');
  await admin.field('Pinned version').fill('0.170.0');
  for (const name of ['Save quota policy', 'Save version']) await admin.saving(() => admin.press(name));
  await admin.press('Save idle days');
  await admin.see('Remove hosts after 14 idle days?');
  await admin.saving(() => admin.press('Remove idle hosts'));
  for (const name of ['Silent cdx', 'Access token only, for every host']) await admin.saving(() => admin.flip(name));

  expect((await fleet.admin('GET /admin/overview')).data).toMatchObject({
    quota_limit_percent: 80,
    quota_hard_fail: false,
    quota_week_partition: 5,
    inactivity_window_days: 14,
    client_version_lock: '0.170.0',
    cdx_silent: true,
  });
  expect((await fleet.admin('GET /admin/login')).data.refuse_shared).toBe(true);

  await admin.field('Pinned version').fill('0.143.0');
  await admin.saving(() => admin.press('Save version'));
  await admin.see('does not take up a renewed token');
});

it('keeps what is typed while a setting is being saved', async () => {
  await admin.visit('/settings');
  const version = admin.field('Pinned version');
  await page.route('**/admin/codex-version', (route) => version.fill('0.171.0').then(() => route.continue()), {
    times: 1,
  });
  await version.fill('0.170.0');
  await admin.saving(() => admin.press('Save version'));
  await admin.saving(() => admin.press('Save version'));
  expect((await fleet.admin('GET /admin/overview')).data.client_version_lock).toBe('0.171.0');
});

it('adds a webhook, tests it, and removes it', async () => {
  const receiver = await FakeService.start(teardown, { body: 'ok' });
  await admin.visit('/settings');
  await admin.field('Webhook URL').fill(`${receiver.url}/s3cret`);
  await admin.field('Format').selectOption('Slack');
  await admin.press('Add webhook', 'Send a test');
  await admin.see('The test was delivered.');
  expect(receiver.requests).toMatchObject([
    { url: '/s3cret', body: expect.stringContaining('"text":"Codex Fleet: This is a test') },
  ]);
  receiver.reply = { status: 410 };
  await admin.press('Send a test');
  await admin.see('The webhook answered HTTP 410.');
  expect([await admin.violations(), await page.content()]).toEqual([[], expect.not.stringContaining('s3cret')]);
  await admin.press('Remove');
  await admin.saving(() => admin.press('Remove webhook'));
  expect((await fleet.admin('GET /admin/webhooks')).data.webhooks).toEqual([]);
});

it('asks for a restored login to be confirmed', async () => {
  await scene.upload(scene.openAi.signIn());
  const database = new Sqlite(join(fleet.env.DATA_DIR, 'fleet.sqlite'));
  database.exec(`REPLACE INTO settings VALUES ('refresh_hold', '"restore"', 0)`).close();
  await waitFor('the hold', async () => (await fleet.admin('GET /admin/login')).data.state === 'unconfirmed');
  await admin.visit('/login');
  await admin.see('it is from a backup');
  await admin.press('Confirm the login');
  await admin.saving(() => admin.press('Start refreshing'));
  await admin.card('Login').getByText('Signed in').waitFor();
  expect((await fleet.admin('GET /admin/login')).data.next_refresh_at).not.toBeNull();
});

it('turns the API off, and on again from the banner', async () => {
  const host = await fleet.register();
  await admin.visit('/settings');
  await admin.flip('Kill switch');
  await admin.press('Turn the API off');
  await admin.see('The kill switch is on');
  expect((await host.call('GET /wrapper')).status).toBe(503);

  await admin.visit('/hosts');
  expect(await admin.violations()).toEqual([]);
  await admin.press('Turn the API back on');
  await page.getByRole('table', { name: 'Hosts' }).waitFor();
  expect((await host.call('GET /wrapper')).status).toBe(200);
});

it('finds a memory, deletes it, and finds that in the log', async () => {
  const host = await fleet.register({ fqdn: 'notes.test' });
  await host.call('POST /mcp/memories/store', { id: 'deploys', content: 'Staging needs the migration first' });
  await host.call('POST /mcp/memories/store', { id: 'drivers', content: 'Keep the kernel pinned' });
  await admin.visit('/memories');
  await admin.field('Search memories').fill('migration');
  await admin.button('View drivers').waitFor({ state: 'detached' });
  await admin.press('View deploys', 'Delete…', 'Delete memory');
  await admin.see('No memory matches your search.');
  // The button that opened the dialog has gone with its row.
  await page.locator('main:focus').waitFor();
  expect((await host.call('POST /mcp/memories/retrieve', { id: 'deploys' })).data.status).toBe('missing');

  await admin.follow('Audit log');
  await admin.field('Kind of event').selectOption('Memories');
  await admin.field('Only this host').fill('notes.test');
  await admin.field('Search the details').fill('drivers');
  await page.waitForURL(/(?=.*q=drivers)(?=.*host_id=)/);
  await page.reload();
  await admin.see('drivers');
  expect(await page.getByRole('row').allTextContents()).toEqual([
    'EventTimeDetails',
    expect.stringContaining('notes.test stored the memory drivers'),
  ]);
  expect(admin.problems).toEqual([]);
});

it('shows markup as text, wherever a user or a host can type it', async () => {
  const markup = '<img src=x onerror=alert(1)>';
  await scene.upload(scene.openAi.accounts.signIn({ user: markup }));
  const host = await fleet.register({ fqdn: markup });
  await host.call('POST /auth', {
    client_version: '1.0.0',
    last_refresh: '2000-01-01T00:00:00Z',
    digest: '0'.repeat(64),
  });
  await host.call('POST /host/users', { username: markup, hostname: markup });
  await host.call('POST /usage', { usages: [{ model: markup, input: 1, output: 1 }] });
  await host.call('POST /mcp/memories/store', { id: 'note', content: markup, tags: [markup] });
  await host.call('POST /mcp', { jsonrpc: '2.0', id: 1, method: 'tools/call', params: { name: markup } });
  await scene.set('config/store', { settings: { developer_instructions: markup } });
  await scene.set('agents/store', { content: markup });
  await scene.set('slash-commands/store', { filename: 'a.md', description: markup, prompt: markup });

  const usage = ['/usage?by=host&measure=tokens', '/usage/reports', '/usage/prices'];
  const documents = ['/config', '/agents', '/agents/history?version=2', '/commands', '/commands/file/a.md'];
  const others = ['/', '/hosts', `/hosts/${host.id}`, '/memories', '/memories/calls', '/log', '/login'];
  for (const path of [...usage, ...documents, ...others]) {
    await admin.visit(path);
    await admin.see(markup);
    expect([path, await page.locator('img[src=x]').count()]).toEqual([path, 0]);
  }
  expect(admin.problems).toEqual([]);
});
