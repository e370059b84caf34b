import { Teardown } from '@codex-fleet/testing';
import { openBrowser } from '../../src/browser';
import { codexFleet } from '../../src/fleet';
import { Scene } from '../../src/scene';

const teardown = new Teardown();
afterEach(teardown.run);

let scene, fleet, page, problems;
beforeEach(async () => {
  scene = await Scene.start(teardown);
  fleet = scene.fleet;
  ({ page, problems } = await openBrowser(teardown));
});

const button = (name) => page.getByRole('button', { name, exact: true });
const newLink = async () => (await codexFleet(teardown, fleet.env, 'login-link').finished).stdout.trim();

async function signIn() {
  await page.goto(await newLink());
  await page.getByRole('heading', { name: 'Overview' }).waitFor();
}

it('signs in once with a link, out again, and in with the token', async () => {
  await page.goto(`${fleet.url}/console/`);
  await page.getByLabel('Admin token', { exact: true }).waitFor();
  const link = await newLink();
  await page.goto(link);
  await page.getByRole('heading', { name: 'Overview' }).waitFor();
  expect(page.url()).toBe(`${fleet.url}/console/`);
  expect(await page.evaluate('document.cookie')).toBe('');

  await button('Sign out').click();
  await page.getByLabel('Admin token', { exact: true }).waitFor();
  await page.goto(link);
  expect(await page.getByRole('alert').textContent()).toBe('That sign-in link has been used already');

  await page.getByLabel('Admin token', { exact: true }).fill(fleet.adminToken);
  await button('Sign in').click();
  await page.getByText('Get started').waitFor();
  expect(problems).toEqual([]);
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
  await page.getByLabel('Show').selectOption('VIP');
  expect(await page.getByRole('alert').first().textContent()).toContain('The server cannot be reached');
  await fleet.startAgain();
  await page.getByText('No host matches').waitFor();
});
