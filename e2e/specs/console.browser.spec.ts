import { chatGptLogin, Teardown } from '@codex-fleet/testing';
import { openBrowser } from '../src/browser';
import { codexFleet } from '../src/fleet';
import { Scene } from '../src/scene';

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
  await page.getByText('No usage yet').waitFor();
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

it('says why an upload was not taken, and keeps what was pasted', async () => {
  await scene.upload(chatGptLogin());
  await signIn();
  await button('Upload auth.json').click();
  const paste = async (text) => {
    await page.getByLabel('Or paste it').fill(text);
    await button('Upload').click();
  };

  await paste('{"tokens": ');
  expect(await page.getByRole('alert').textContent()).toContain('is not valid JSON');
  expect(await page.getByLabel('Or paste it').inputValue()).toBe('{"tokens": ');
  await paste(JSON.stringify(chatGptLogin({ lastRefresh: '2020-01-01T00:00:00Z' })));
  await page.getByText('the fleet has a newer login').waitFor();
});

it('shows a name as text, and warns before it replaces a key or removes a host', async () => {
  const fqdn = '<img src=x onerror=alert(1)>';
  const host = await fleet.register({ fqdn });
  await signIn();
  await page.goto(`${fleet.url}/console/hosts`);
  const choose = async (name) => {
    await button(`Actions for ${fqdn}`).click();
    await page.getByRole('menuitem', { name }).click();
  };

  await choose('Allow roaming');
  await page.getByRole('cell', { name: `${fqdn} roaming` }).waitFor();
  expect(await page.locator('table img').count()).toBe(0);

  await choose('New key');
  await page.getByText('Its key stops working at once').waitFor();
  expect((await host.call('GET /wrapper')).status).toBe(200);
  await button('Replace key').click();
  await button('Done').click();
  expect((await host.call('GET /wrapper')).status).toBe(401);

  await choose('Remove');
  await button('Remove host').click();
  await page.getByText('No hosts yet').waitFor();
  expect(problems).toEqual([]);
});

it('says when the server is gone, and recovers', async () => {
  await signIn();
  await page.getByText('No usage yet').waitFor();
  await fleet.process.signal('SIGTERM');
  await page.getByRole('link', { name: 'Hosts' }).click();
  expect(await page.getByRole('alert').first().textContent()).toContain('The server cannot be reached');
  await fleet.startAgain();
  await page.getByText('No hosts yet').waitFor();
});
