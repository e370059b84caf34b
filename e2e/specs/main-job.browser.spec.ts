import { waitFor } from '@codex-fleet/testing';
import { AS_SHIPPED } from '../src/fleet';
import { HostService } from '../src/host-service';
import { setUpConsole } from '../src/set-up-console';

let scene, admin, page;
const teardown = setUpConsole((started) => ({ scene, admin, page } = started), {
  signedIn: false,
  env: AS_SHIPPED,
  flags: ['--login-link'],
});

it('signs in, enrols a host with one line, runs Codex, and shows exactly what was billed', async () => {
  const { fleet, openAi } = scene;

  const [link] = await fleet.process.printed(/http\S+#sign-in=\S+/);
  await page.goto(link);

  const login = openAi.signIn();
  await admin.uploadLogin(login);
  const ticks = page.getByRole('region', { name: 'Get started' }).getByRole('img', { name: 'Done' });
  await ticks.nth(0).waitFor();
  // The server has no PATH, so the Codex that checks the login is the one that came with the package.
  expect(await scene.set('runner/run')).toMatchObject({ runner_state: 'ok' });

  await admin.press('Add host');
  await page.getByLabel('Host name').fill('build-1.test');
  await admin.press('Get install command');
  const command = await admin.copy('Install command');

  const machine = scene.machine();
  HostService.allow(teardown, machine);
  expect(await machine.shell(command)).toMatchObject({ code: 0 });
  await page.getByText('The host is ready. Its service is online').waitFor();
  await admin.press('Done');
  await ticks.nth(1).waitFor();

  openAi.script(
    { shell: 'true', usage: { input: 52_340, cached: 40_100, cacheWrite: 2000, output: 1234, reasoning: 321 } },
    { text: 'All done.', usage: { input: 54_000, cached: 52_000, output: 777, reasoning: 55 } },
    { text: 'Me too.', usage: { input: 9000, cached: 0, output: 10, reasoning: 0 } },
  );
  expect(await machine.exec('--model', 'gpt-6.3-astra', 'hello')).toMatchObject({ code: 0, stdout: 'All done.\n' });
  expect(await machine.exec('--model', 'gpt-6.2-sol', 'hello')).toMatchObject({ code: 0, stdout: 'Me too.\n' });
  expect(openAi.billed.map(({ bearerToken }) => bearerToken)).toEqual(Array(3).fill(login.tokens.access_token));

  await waitFor('the service to report', async () => (await scene.counted()).events === 3);
  await page.reload();
  const week = page.getByRole('region', { name: 'Week since' });
  await week.waitFor();
  const { input, cached, output, reasoning } = scene.billed();
  expect(await week.getByRole('definition').allTextContents()).toEqual(
    [input + cached + output, input, cached, output, reasoning].map((count) => count.toLocaleString('en-US')),
  );
  // Per million, astra: 12,240 × 8 + 2,000 × 10 + 92,100 × 0.40 + 2,011 × 40. Sol: 9,000 × 2 + 10 × 10.
  const cost = '$0.2533';
  expect(await week.textContent()).toContain(cost);

  const chart = page.getByRole('region', { name: 'Cost by day' });
  await chart.locator('.recharts-bar-rectangle path').first().hover();
  expect(await chart.locator('.recharts-tooltip-item').allTextContents()).toEqual([
    'Cached input: $0.0368',
    'New input: $0.1359',
    'Output: $0.0805',
  ]);

  await page.getByRole('link', { name: 'Hosts', exact: true }).click();
  const row = page.getByRole('row', { name: 'build-1.test' });
  await row.waitFor();
  expect(await row.getByRole('cell').allTextContents()).toEqual([
    expect.stringContaining('build-1.test 127.0.0.1'),
    'Online',
    'Up to date',
    expect.stringMatching(/^\d+\.\d+\.\d+$/),
    expect.any(String),
    (input + cached + output).toLocaleString('en-US'),
    cost,
  ]);

  expect(admin.problems).toEqual([]);
  expect(openAi.proxy.refused).toEqual([]);
}, 120_000);
