import { readFile } from 'node:fs/promises';
import { setUpConsole } from '../../src/set-up-console';

let scene, fleet, admin, page;
setUpConsole((started) => ({ scene, fleet, admin, page } = started));

const rowsOf = async (name) =>
  (await page.getByRole('table', { name }).getByRole('row').allInnerTexts())
    .slice(1)
    .map((row) => row.replace(/\s+/g, ' ').trim());

async function report(fqdn, usage) {
  const host = await fleet.register({ fqdn });
  await host.call('POST /usage', { usages: [{ model: 'gpt-6.2-sol', input: 0, cached: 0, output: 0, ...usage }] });
}

it('splits usage by host and range, lists the reports, and exports CSV', async () => {
  await report('large.test', { input: 200_000 });
  await report('small.test', { output: 10_000 });
  await report('past.test', { input: 100_000, occurred_at: new Date(Date.now() - 20 * 86_400_000).toISOString() });
  await admin.visit('/usage');
  await admin.field('Split').selectOption('By host');
  await admin.card('Cost by UTC day').getByText('past.test').waitFor();
  await admin.field('Range').selectOption('Last 7 days');
  await admin.card('By host').getByText('past.test').waitFor({ state: 'detached' });
  expect(await rowsOf('Usage by host')).toEqual(['large.test 1 200,000 $0.40', 'small.test 1 10,000 $0.10']);

  const [download] = await Promise.all([page.waitForEvent('download'), admin.follow('CSV by response')]);
  const csv = await readFile(await download.path(), 'utf8');
  expect(csv.match(/\w+\.test/g)).toEqual(['large.test', 'small.test']);

  await admin.field('Range').selectOption('Other days…');
  await admin.field('First day').pressSequentially('11152025');
  await page.waitForURL(/from=2025-11-15/);

  await admin.follow('Reports');
  await admin.press('Cost');
  await page.waitForURL(/sort=cost/);
  await page.reload();
  await admin.see('past.test');
  expect((await rowsOf('Reports')).map((row) => row.split(' ')[0])).toEqual(['large.test', 'past.test', 'small.test']);
  await admin.field('Search by host, address or id').fill('small');
  await page.getByText('past.test').waitFor({ state: 'detached' });
  await page.getByRole('button', { name: 'View report' }).click();
  expect(await admin.field('The report').textContent()).toContain('"output": 10000');
  expect(admin.problems).toEqual([]);
});

it('shows one run as the same token total on every page, and sorts by that total', async () => {
  await report('cached.test', { input: 12_000, cached: 500_000, output: 345 });
  const total = '512,345';
  const places = {
    '/': [admin.card('Today'), admin.card('This month'), admin.card('Top hosts')],
    '/hosts': [page.getByRole('table')],
    '/hosts/1': [admin.card('Status'), admin.card('Recent events')],
    '/usage/reports': [page.getByRole('table')],
    '/log': [page.getByRole('table')],
    '/usage?measure=tokens': [admin.card('By host'), admin.card('By model')],
  };
  for (const [path, parts] of Object.entries(places)) {
    await admin.visit(path);
    for (const part of parts) await part.getByText(total).waitFor();
    expect([path, await page.getByText('12,345').filter({ hasNotText: total }).count()]).toEqual([path, 0]);
  }
  await page.locator('.recharts-bar-rectangle path').first().hover();
  await admin.see(`${total} in all`);

  // Without cached input, this one would be the larger.
  await report('fresh.test', { input: 100_000 });
  for (const [path, table, header] of [
    ['/hosts', 'Hosts', 'Tokens this month'],
    ['/usage/reports', 'Reports', 'Tokens'],
  ]) {
    await admin.visit(path);
    await Promise.all([page.waitForResponse(/sort=all_tokens/), admin.press(header)]);
    await admin.visit(page.url().split('/console')[1]);
    expect((await rowsOf(table)).map((row) => row.split(' ')[0])).toEqual(['cached.test', 'fresh.test']);
  }
});

it('gives a column of money one number of decimals, and shows no small cost as zero', async () => {
  const costs = async () => {
    await admin.visit('/usage');
    return (await rowsOf('Usage by host')).map((row) => row.split(' ').at(-1));
  };
  await report('small.test', { input: 200_000 });
  await report('tiny.test', { input: 600 });
  expect(await costs()).toEqual(['$0.4000', '$0.0012']);
  for (let run = 0; run < 3; run++) await report('large.test', { input: 200_000 });
  expect(await costs()).toEqual(['$1.20', '$0.40', '<$0.01']);
});

it('calls out a model with no price, and counts its usage once it has one', async () => {
  await report('local.test', { model: 'local-coder', input: 2_000_000, output: 1_000_000 });
  await admin.visit('/');
  await admin.see('No cost in these days');
  await admin.follow('Set a price');
  await admin.press('Set its price');
  await admin.field('Input').fill('1.5');
  await admin.field('Output').fill('4');
  await admin.saving(() => admin.press('Save price'));
  await admin.follow('Overview');
  await admin.card('Today').getByText('$7.00').waitFor();
  expect(await page.getByText('has no price for').count()).toBe(0);
});

it('redeems one reset even when the first answer is lost, and nudges the owner', async () => {
  const { chatGpt } = scene.openAi;
  chatGpt.quota.fiveHours = 100;
  await scene.upload(scene.openAi.signIn());
  await admin.visit('/quota');
  await admin.press('Update now');
  await admin.see('Used up.');
  await admin.see('2 resets available');

  const loseAnswer = (route) => route.fetch().then(() => route.abort());
  await page.route('**/account/reset', loseAnswer, { times: 1 });
  await admin.press('Redeem a reset…');
  expect(chatGpt.resetsAvailable).toBe(2);
  await admin.press('Redeem one reset');
  await admin.see('The server cannot be reached');
  chatGpt.quota.fiveHours = 5;
  await page.reload();
  await admin.press('Redeem a reset…', 'Redeem one reset');
  await admin.see('The earlier attempt had gone through');
  await admin.see('1 reset available');
  expect(chatGpt.resetsAvailable).toBe(1);

  await admin.press('Email the owner…', 'Send email');
  await admin.see('The email is sent.');
  expect(chatGpt.nudges).toEqual(['usage_limit']);
  expect(admin.problems).toEqual([]);
});

it("says when the fleet's own limit or the day's allowance will stop hosts", async () => {
  const { quota } = scene.openAi.chatGpt;
  quota.week = 20;
  await scene.upload(scene.openAi.signIn());
  await scene.set('chatgpt/usage/refresh');
  quota.week = 34;
  await scene.set('chatgpt/usage/refresh');
  await scene.set('quota-mode', { hard_fail: true, limit_percent: 60, week_partition: 7 });
  await admin.visit('/');
  expect(await admin.card('Needs attention').getByRole('listitem').allTextContents()).toEqual([
    expect.stringContaining(
      'The quota for today is at 100%, and the limit is 60%. Only hosts that are exempt from the limit can start Codex.',
    ),
    expect.stringContaining("the week reaches the fleet's limit of 60% before its reset"),
  ]);
  await admin.see("At this pace it reaches 68%, past the fleet's limit of 60%.");
});

it('says how much is priced by a guess, until the host has named the model', async () => {
  await report('known.test', { input: 100_000 });
  const host = await fleet.register();
  await host.call('POST /usage', { id: 'r-1', input: 200_000 });
  await admin.visit('/');
  await page.getByText('$0.25 of the last 30 days is priced by a guess').waitFor();
  await admin.follow('See why');
  await admin.card('By model').waitFor();
  await page.getByText('$0.25 of $0.45 in all is a guess: 1 response named no model').waitFor();

  await host.call('POST /usage', { id: 'r-1', input: 200_000, model: 'gpt-5.5' });
  await page.reload();
  await admin.card('By model').getByText('gpt-5.5').waitFor();
  expect(await page.getByText('guess').count()).toBe(0);
});

it("shows credits, the monthly limit and a model's own allowance, and lets the switch decide on credits", async () => {
  const { chatGpt } = scene.openAi;
  Object.assign(chatGpt, { credits: 250, budget: { used: 1000, limit: 5000 }, modelQuota: { 'gpt-reserve': 22 } });
  chatGpt.quota.week = 100;
  await scene.upload(scene.openAi.signIn());
  await scene.set('chatgpt/usage/refresh');
  await admin.visit('/');
  for (const text of [
    'Bought credits pay, and hosts are warned.',
    '250 left.',
    '1000 of 5000 spent.',
    'gpt-reserve, 1 week',
  ])
    await admin.see(text);
  expect(await admin.violations()).toEqual([]);

  await admin.visit('/settings');
  await admin.field('Limit, in percent').fill('99');
  await admin.saving(() => admin.press('Save quota policy'));
  expect((await scene.fleet.admin('GET /admin/quota-mode')).data.use_credits).toBe(true);
  await admin.saving(() => admin.flip('Use bought credits'));
  await admin.visit('/');
  await admin.see('Only hosts that are exempt from the limit can start Codex.');
  await admin.see('The quota policy does not let hosts use them.');
});
