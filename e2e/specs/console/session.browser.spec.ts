import { codexFleet } from '../../src/fleet';
import { setUpConsole } from '../../src/set-up-console';

let fleet, admin, page;
const teardown = setUpConsole((started) => ({ fleet, admin, page } = started), { signedIn: false });

const newLink = async () => (await codexFleet(teardown, fleet.env, 'login-link').finished).stdout.trim();

async function signIn() {
  await page.goto(await newLink());
  await page.getByRole('heading', { name: 'Overview' }).waitFor();
}

it('signs in once with a link, out again, and in with the token', async () => {
  await page.goto(`${fleet.url}/console/`);
  await admin.field('Admin token').waitFor();
  const link = await newLink();
  await page.goto(link);
  await page.getByRole('heading', { name: 'Overview' }).waitFor();
  expect(page.url()).toBe(`${fleet.url}/console/`);
  expect(await page.evaluate('document.cookie')).toBe('');

  await admin.press('Sign out');
  await admin.field('Admin token').waitFor();
  await page.goto(link);
  expect(await page.getByRole('alert').textContent()).toBe('That sign-in link has been used already');

  await admin.field('Admin token').fill(fleet.adminToken);
  await admin.press('Sign in');
  await page.getByText('Get started').waitFor();
  expect(admin.problems).toEqual([]);
});

it('signs in even when the answer "signed out" is slower than the link', async () => {
  const signedIn = page.waitForResponse('**/sign-in');
  const holdBack = (route) =>
    signedIn.then(() => route.fulfill({ status: 401, json: { status: 'error', message: 'Signed out' } }));
  await page.route('**/admin/session', (route) => setTimeout(() => holdBack(route).catch(() => {}), 500), { times: 1 });
  await signIn();
  expect(await page.getByRole('heading', { level: 1 }).textContent()).toBe('Overview');
});

it('says when the server is gone, and recovers', async () => {
  await signIn();
  await page.getByRole('link', { name: 'Hosts' }).click();
  await page.getByText('No hosts yet').waitFor();
  await fleet.process.signal('SIGTERM');
  await page.getByLabel('Show').selectOption('Exempt from the quota limit');
  expect(await page.getByRole('alert').first().textContent()).toContain('The server cannot be reached');
  await fleet.startAgain();
  await page.getByText('No host matches').waitFor();
});
