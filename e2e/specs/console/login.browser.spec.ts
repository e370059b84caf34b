import { chatGptLogin } from '@codex-fleet/testing';
import { setUpConsole } from '../../src/set-up-console';

let scene, fleet, admin, page;
setUpConsole((started) => ({ scene, fleet, admin, page } = started));

it('signs in with a device code, names the shared hosts, and says when to sign in again', async () => {
  const { openAi } = scene;
  await admin.press('Sign in to ChatGPT');
  expect(await admin.field('Code').textContent()).toBe('FAKE-C0DE');
  await admin.see("turned on in ChatGPT's security settings");
  expect(await admin.violations()).toEqual([]);
  openAi.signInService.deviceApproval = { user: 'owner' };
  await admin.press('Done');
  await admin.card('Login').getByText('owner@example.test').waitFor();

  const old = await fleet.register({ fqdn: 'old-wrapper.test' });
  await old.call('POST /auth', { last_refresh: '2000-01-01T00:00:00Z', digest: '0'.repeat(64) });
  openAi.accounts.revoke(openAi.accounts.issuedRefreshTokens[0]);
  await admin.follow('Login and runner');
  await admin.press('Refresh now');
  await admin.see('Last check failed');

  await admin.visit('/');
  await admin.card('Login').getByText('Sign in again').waitFor();
  const [worst, ...others] = await admin.card('Needs attention').getByRole('listitem').allTextContents();
  expect(worst).toContain('no longer accepts its refresh token');
  expect(others).toContainEqual(expect.stringContaining('old-wrapper.test'));
  expect(admin.problems).toEqual([]);
});

it('takes a pasted personal access token, and shows its owner and its quota', async () => {
  await admin.visit('/login');
  await admin.press('Upload auth.json');
  await admin
    .field('Or paste it')
    .fill(scene.openAi.accounts.createPersonalToken({ user: 'owner' }).personal_access_token);
  await admin.press('Upload');
  await admin.see('uses a personal access token, which needs no refresh');
  await scene.set('chatgpt/usage/refresh');
  await admin.visit('/login');
  await admin.card('Login').getByText('owner@example.test').waitFor();
  await admin.press('Check now');
  await admin.see('The login works.');
  expect(await page.getByRole('button', { name: 'Refresh now' }).count()).toBe(0);
  expect(await admin.violations()).toEqual([]);
  await admin.visit('/quota');
  await admin.see('34%');
  expect(admin.problems).toEqual([]);
});

it('says why an upload was not taken, and keeps what was pasted', async () => {
  await scene.upload(scene.openAi.signIn());
  await admin.visit('/login');
  await admin.press('Upload auth.json');
  const paste = async (text) => {
    await admin.field('Or paste it').fill(text);
    await admin.press('Upload');
  };

  await paste('{"tokens": ');
  expect(await page.getByRole('dialog').getByRole('alert').textContent()).toContain('is not valid JSON');
  expect(await admin.field('Or paste it').inputValue()).toBe('{"tokens": ');
  await paste(JSON.stringify(chatGptLogin({ lastRefresh: '2020-01-01T00:00:00Z' })));
  await admin.see('the fleet has a newer login');
});

it('restores an earlier login, but offers none that is spent', async () => {
  const { accounts } = scene.openAi;
  await scene.upload(accounts.signIn({ user: 'first' }));
  await admin.visit('/login');
  await admin.press('Refresh now');
  await admin.see('The login is refreshed, and works.');
  const refreshed = await scene.fleetLogin();
  await scene.upload({
    ...accounts.signIn({ user: 'second' }),
    last_refresh: new Date(Date.now() + 2000).toISOString(),
  });

  await admin.visit('/login');
  await admin.see('No longer works');
  await admin.press('Restore…', 'Restore login');
  await admin.card('Login').getByText('first@example.test').waitFor();
  expect((await scene.fleetLogin()).tokens).toEqual(refreshed.tokens);
});
