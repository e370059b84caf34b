import { createJoinKey, joinWith } from '../../src/join';
import { setUpConsole } from '../../src/set-up-console';

let scene, fleet, admin, page;
setUpConsole((started) => ({ scene, fleet, admin, page } = started));

const keys = async () => (await fleet.admin('GET /admin/join-keys')).data.join_keys;
const rowsOf = async (name) => {
  const table = page.getByRole('table', { name });
  await table.waitFor();
  return (await table.getByRole('row').allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim());
};

it('makes a key, shows it once, and a machine joins with its command', async () => {
  await scene.upload(scene.openAi.signIn());
  await admin.visit('/hosts');
  await admin.follow('Join keys');
  await admin.press('New join key');
  await admin.field('Name').fill('lab');
  await admin.field('Number of uses').fill('2');
  await admin.field('Expires after').selectOption('7 days');
  await admin.field('Another machine').check();
  await admin.typeAddress('127.0.0.1:0');
  expect(await admin.violations()).toEqual([]);
  await admin.press('Get join command');
  const [command, key] = [await admin.copy('Join command'), await admin.copy('Join key')];
  expect(command).toMatch(/--pinnedpubkey .* "https:\/\/127\.0\.0\.1:\d+\/join"/);
  expect(await admin.copy('Command without the key')).toBe(command.replace(`CDX_JOIN_KEY=${key} `, ''));
  expect(await admin.violations()).toEqual([]);
  await admin.press('Done');

  expect(await scene.machine().shell(`export CDX_NAME=bench; ${command}`)).toMatchObject({ code: 0 });
  await admin.visit('/hosts/join-keys');
  expect((await rowsOf('Join keys'))[1]).toBe('lab 1 of 2 uses Active in 7 days 1 host Revoke…');
  expect(await page.content()).not.toContain(key);

  await admin.follow('1 host');
  await admin.see('These hosts joined with lab.');
  await admin.follow('bench');
  await admin.see("cannot change the fleet's login or documents");
  expect(await page.getByRole('switch', { name: 'Access token only' }).count()).toBe(0);
  expect(admin.problems).toEqual([]);
});

it("passes on the server's warning about a key", async () => {
  await fleet.process.signal('SIGTERM');
  fleet.env.AUTH_RUNNER = 'off';
  await fleet.startAgain();
  await admin.visit('/hosts/join-keys');
  await admin.press('New join key');
  await admin.field('Name').fill('ci');
  await admin.flip('Ephemeral');
  await admin.press('Get join command');
  expect(await page.getByRole('alert').textContent()).toContain('nothing refreshes it');
  expect(await keys()).toMatchObject([{ name: 'ci', ephemeral: true, max_uses: null }]);
});

it('revokes a key with its hosts, or without them and removes them later', async () => {
  const joined = [];
  for (const name of ['leaked', 'old']) joined.push(await joinWith(scene, await createJoinKey(scene, { name }), name));
  const statuses = () => Promise.all(joined.map(async ({ call }) => (await call('GET /wrapper')).status));
  await admin.visit('/hosts/join-keys');
  await admin.press('Revoke: leaked');
  await admin.flip('Also remove its 1 host');
  expect(await admin.violations()).toEqual([]);
  await admin.press('Revoke key', 'Revoke: old', 'Revoke key');
  await admin.press('Remove hosts: old');
  expect(await statuses()).toEqual([401, 200]);
  await admin.saving(() => admin.press('Remove hosts'));
  expect(await statuses()).toEqual([401, 401]);
  expect(await keys()).toMatchObject(Array(2).fill({ state: 'revoked', hosts: 0 }));
});

it("lists and charts ephemeral hosts together, under their key's name", async () => {
  await fleet.register({ fqdn: 'desk' });
  const key = await createJoinKey(scene, { name: 'ci', ephemeral: true });
  for (const id of ['a', 'b', 'c']) {
    const job = await joinWith(scene, key, 'runner');
    await job.call('POST /usage', { usages: [{ id, model: 'gpt-6.2-sol', input: 1_000_000, output: 0 }] });
  }
  await admin.visit('/hosts');
  expect(await rowsOf('Hosts')).toEqual([expect.any(String), expect.stringMatching(/^desk/)]);
  const [, row] = await rowsOf('Ephemeral jobs');
  expect(row).toMatch(/^ci 3 hosts now · 3 jobs so far 3,000,000 \$[1-9]/);

  await page.getByRole('link', { name: 'ci', exact: true }).click();
  await admin.see('runner-3');
  const [header, ...jobs] = await rowsOf('Hosts');
  expect([header, jobs.length]).toEqual(['Host Service Login Codex Last seen', 3]);
  await admin.follow('runner-3');
  await admin.see('what it spends is counted under ci');
  expect(await admin.facts('Status')).not.toHaveProperty(['Cost this month']);

  await admin.follow('See its reports');
  expect(await rowsOf('Reports')).toHaveLength(2);
  await admin.visit('/');
  await admin.card('Top hosts').getByRole('link', { name: 'ci', exact: true }).click();
  expect((await rowsOf('Join keys'))[1]).toContain('ci ephemeral · 3 uses');
  expect(admin.problems).toEqual([]);
});
