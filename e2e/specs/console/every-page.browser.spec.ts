import { Teardown } from '@codex-fleet/testing';
import { gzipSync } from 'node:zlib';
import { startDemo } from '../../demo/start-demo';
import { AdminConsole } from '../../src/admin-console';

const PAGES = [
  ...['/', '/quota', '/usage', '/usage/reports', '/usage/prices', '/hosts', '/hosts/7'],
  ...['/hosts/2', '/hosts/9', '/hosts/join-keys', '/hosts?join_key=2'],
  ...['/hosts/5', '/hosts/6', '/hosts?only=token_ending'],
  ...['/config', '/agents', '/agents/history', '/agents/history?version=4', '/commands', '/commands/file/review.md'],
  ...['/memories', '/memories/calls', '/login', '/log', '/settings'],
];

const [demo, teardown] = [new Teardown(), new Teardown()];
afterEach(teardown.run);
afterAll(demo.run);

let scene;
beforeAll(async () => {
  scene = await startDemo(demo);
});

it.each([
  ['light, on a desktop', { colorScheme: 'light' }],
  ['dark, on a phone', { colorScheme: 'dark', viewport: { width: 360, height: 700 } }],
])(
  'shows every page of the demo with no fault of access or layout: %s',
  async (_, look) => {
    const admin = await AdminConsole.open(teardown, scene.fleet, look);
    const faults = [];
    for (const path of PAGES) {
      await admin.visit(path);
      await admin.see('This is a demo.');
      const overflow = await admin.page.evaluate('document.documentElement.scrollWidth - innerWidth');
      const found = [...(await admin.violations()), ...(await admin.page.getByRole('alert').allTextContents())];
      faults.push(...[...found, ...(overflow > 0 ? ['scrolls sideways'] : [])].map((fault) => `${path} ${fault}`));
    }
    expect(faults).toEqual([]);
    await admin.visit('/usage/reports');
    const reports = admin.page.getByRole('group', { name: 'Reports' });
    await reports.locator('time:visible').first().waitFor();
    expect(await reports.evaluate((frame) => frame.scrollWidth - frame.clientWidth)).toBe(0);
    expect(admin.problems).toEqual([]);
    expect(scene.openAi.proxy.refused).toEqual([]);
  },
  180_000,
);

it('shows a refused laptop, an ending token, who is online, joined hosts and CI jobs, and opens no address for them', async () => {
  const admin = await AdminConsole.open(teardown, scene.fleet);
  await admin.see('laptop.example.com was refused from');
  await admin.see('The token on staging.example.com ends in 20 hours.');
  await admin.visit('/hosts');
  await admin.see('8 machines in the fleet, 4 online.');
  await admin.see(/2 hosts now · \d\d jobs so far/);
  await admin.follow('Join keys');
  await admin.see('3 of 10 uses');
  expect((await scene.fleet.admin('GET /admin/addresses')).data).toMatchObject({
    main: { is_loopback: true },
    added: [],
  });
});

it('shows the overview with at most 200 kB of gzipped JavaScript', async () => {
  const admin = await AdminConsole.open(teardown, scene.fleet);
  const html = await (await fetch(`${scene.fleet.url}/console/`)).text();
  const upFront = [...html.matchAll(/"(\/[^"]+\.js)"/g)].map(([, path]) => `${scene.fleet.url}${path}`);
  // Every other script never arrives.
  await admin.page.route('**/*.js', (route) => upFront.includes(route.request().url()) && route.continue());
  await admin.page.reload({ waitUntil: 'commit' });
  await admin.card('Top hosts').getByText('workstation.example.com').waitFor();

  const sizes = await Promise.all(upFront.map(async (url) => gzipSync(await (await fetch(url)).arrayBuffer()).length));
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(200_000);
});

it('says so when the code of a page cannot be fetched, and still shows another', async () => {
  const admin = await AdminConsole.open(teardown, scene.fleet);
  await admin.page.route('**/log-page-*.js', (route) => route.abort());
  await admin.follow('Audit log');
  await admin.see('This page cannot be shown');
  await admin.follow('Settings');
  await admin.card('Quota policy').waitFor();
  expect(await admin.page.getByRole('alert').count()).toBe(0);
});
