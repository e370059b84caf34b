import { Teardown } from '@codex-fleet/testing';
import { openBrowser } from '../src/browser';
import { Scene } from '../src/scene';

const teardown = new Teardown();
afterEach(teardown.run);

it('signs in with a device code, names the shared hosts, and says when to sign in again', async () => {
  const { fleet, openAi } = await Scene.start(teardown, {}, '--login-link');
  const { page, problems } = await openBrowser(teardown);
  await page.goto((await fleet.process.printed(/http\S+#sign-in=\S+/))[0]);

  await page.getByRole('button', { name: 'Sign in to ChatGPT' }).click();
  expect(await page.getByLabel('Code', { exact: true }).textContent()).toBe('FAKE-C0DE');
  openAi.signInService.deviceApproval = { user: 'owner' };
  await page.getByRole('button', { name: 'Done' }).click();
  await page.getByText('owner@example.test was last refreshed').waitFor();

  const old = await fleet.register({ fqdn: 'old-wrapper.test' });
  await old.call('POST /auth', { last_refresh: '2000-01-01T00:00:00Z', digest: '0'.repeat(64) });
  openAi.accounts.revoke(openAi.accounts.issuedRefreshTokens[0]);
  await fleet.admin('POST /admin/runner/run');
  await page.reload();
  const card = page.getByRole('region', { name: 'The fleet must sign in again' });
  expect(await card.getByRole('alert').textContent()).toContain('no longer accepts its refresh token');
  expect(await card.getByRole('status').textContent()).toContain('old-wrapper.test');
  expect(problems).toEqual([]);
});
