import { Teardown } from '@codex-fleet/testing';
import { EMPTY_RETRIEVE, startApi, travel } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

let api, alpha, beta;
beforeEach(async () => {
  travel(teardown, '2027-03-10T12:00:00Z');
  api = await startApi(teardown, { INACTIVITY_WINDOW_DAYS: '0', USAGE_RETENTION_DAYS: '30', LOG_RETENTION_DAYS: '10' });
  [alpha, beta] = [await api.register({ fqdn: 'alpha_x.test' }), await api.register({ fqdn: 'Beta.test' })];
  await alpha.call('POST /auth', EMPTY_RETRIEVE);
  await alpha.call('POST /usage', {
    id: 'first',
    model: 'gpt-6-sol',
    output: 3000,
    line: 'run',
    occurred_at: '2027-03-01T23:59:59Z',
  });
  await beta.call('POST /usage', {
    usages: [
      { model: 'gpt-6-sol', output: 500, line: 'run' },
      { output: 500, line: 'other' },
    ],
  });
  await alpha.call('POST /usage', { model: 'mystery', output: 2000 });
});

it('searches, sorts and pages the ingests', async () => {
  const totals = async (query) => (await api.get(`/admin/usage/ingests?${query}`)).items.map(({ total }) => total);
  for (const [query, expected] of [
    ['', [2000, 1000, 3000]],
    ['sort=total&direction=ASC', [1000, 2000, 3000]],
    ['sort=cost', [3000, 1000, 2000]],
    ['sort=host&direction=asc', [3000, 2000, 1000]],
    ['sort=id;DROP', [2000, 1000, 3000]],
    ['per_page=2&page=2', [3000]],
    ['page=9', []],
    [`host_id=${beta.id}`, [1000]],
    ['q=BETA&host_id=', [1000]],
    ['q=_', [2000, 3000]],
    ['q=%25', []],
    ['q=127.0', [2000, 1000, 3000]],
    ['q=3', [2000]],
  ]) {
    expect([query, await totals(query)]).toEqual([query, expected]);
  }
  expect(await api.get('/admin/usage/ingests?per_page=2')).toMatchObject({
    total: 3,
    pages: 2,
    page: 1,
    currency: 'USD',
  });
});

it('sums tokens for each line', async () => {
  expect((await api.get('/admin/tokens')).tokens).toMatchObject([
    { line: 'run', total: 3500, cost: 0.035, events: 2 },
    { line: 'other', total: 500 },
  ]);
});

it('breaks any range of days down by host or by model', async () => {
  const rows = async (query) =>
    (await api.get(`/admin/usage/breakdown?${query}`)).rows.map(({ name, total, cost }) => [name, total, cost]);
  await beta.call('DELETE /auth');
  expect(await rows('')).toEqual([
    ['alpha_x.test', 5000, 0.03],
    ['Beta.test', 1000, 0.01],
  ]);
  expect(await rows('by=model&from=2027-03-02')).toEqual([
    [null, 500, 0.005],
    ['gpt-6-sol', 500, 0.005],
    ['mystery', 2000, 0],
  ]);
  expect(await rows('from=2027-03-01&to=2027-03-01')).toEqual([['alpha_x.test', 3000, 0.03]]);
  for (const query of ['from=2027-02-30', 'from=2027-03-02&to=2027-03-01', 'by=fqdn']) {
    expect((await api.admin(`GET /admin/usage/breakdown?${query}`)).status).toBe(422);
  }
});

it('takes a name in any case for one name', async () => {
  await alpha.call('POST /usage', { model: 'GPT-6-Sol', output: 1 });
  expect((await api.get('/admin/usage/breakdown?by=model')).rows[0]).toMatchObject({ name: 'gpt-6-sol', total: 3501 });
});

it('exports CSV in which no text can become a formula', async () => {
  const sly = await api.register({ fqdn: '=cmd|"/c calc";+1' });
  await sly.call('POST /usage', { model: '@SUM(A1)', input: 1, line: '-2+3' });
  const days = await api.admin('GET /admin/usage/export?from=2027-03-10');
  expect(days.headers['content-type']).toContain('text/csv');
  expect(days.text.split('\r\n').slice(0, 3)).toEqual([
    '\ufeff"day","fqdn","model","total","input","output","cached","cache_write","reasoning","events","unpriced_events","cost","currency"',
    `"2027-03-10","'=cmd|""/c calc"";+1","'@SUM(A1)",1,1,0,0,0,0,1,1,,"USD"`,
    '"2027-03-10","Beta.test","",500,0,500,0,0,0,1,0,0.005,"USD"',
  ]);
  expect((await api.admin('GET /admin/usage/export?rows=entries')).text).toContain(`,"USD","'-2+3"\r\n`);
});

it('exports more entries than fit in one read', async () => {
  for (let n = 0; n < 3; n++) await alpha.call('POST /usage', { usages: Array(1000).fill({ input: 1 }) });
  expect(
    (await api.admin('GET /admin/usage/export?rows=entries&from=2027-03-02')).text.trim().split('\r\n'),
  ).toHaveLength(1 + 3003);
});

it('drops old rows and logs, but keeps the totals, the unpriced, and the memory of every id', async () => {
  for (let n = 0; n < 2; n++) await alpha.call('POST /usage', { usages: Array(700).fill({ input: 1 }) });
  await api.runForDays(25);
  await alpha.call('POST /usage', { output: 7 });
  const before = (await api.get('/admin/overview')).tokens;
  await api.runForDays(6);
  await api.tick();

  expect((await api.get('/admin/usage')).usages.map(({ total }) => total)).toEqual([7, 2000]);
  expect((await api.get('/admin/usage/ingests')).total).toBe(1);
  expect(await api.actionsOf(alpha)).toEqual(['token.usage']);
  expect((await alpha.call('POST /usage', { id: 'first', output: 3000 })).data.duplicates).toBe(1);
  expect((await api.get('/admin/overview')).tokens).toEqual(before);
});
