import { Teardown } from '@codex-fleet/testing';
import { EMPTY_RETRIEVE, startApi } from '../../../test/start-api';

const teardown = new Teardown();
afterAll(teardown.run);

const today = new Date().toISOString().slice(0, 10);
let api, hosts;
beforeAll(async () => {
  api = await startApi(teardown);
  hosts = [];
  for (let n = 1; n <= 10; n++) {
    const host = await api.register({ fqdn: `Web-${n}`, secure: n > 2, vip: n === 3 });
    hosts.push(host);
    if (n === 10) continue;
    await host.call('POST /auth', { ...EMPTY_RETRIEVE, client_version: `0.${n * 20}.0` });
    await host.call('POST /usage', {
      input: 1000 * n,
      cached: 100,
      output: 10,
      model: n % 2 ? 'gpt-5.5' : 'unheard-of',
    });
  }
  await hosts[4].call('POST /host/users', { username: 'Deploy_100%' });
  await api.post(`/admin/hosts/${hosts[0].id}/insecure/disable`);
  await hosts[0].call('POST /usage', { input: 7, occurred_at: '2025-01-02T23:59:59Z' });
});

it.each([
  ['page=1&per_page=3', 10, [1, 2, 3]],
  ['page=4&per_page=3', 10, [10]],
  ['page=9', 10, []],
  ['page=1&q=WEB-1', 2, [1, 10]],
  ['page=1&q=_100%25', 1, [5]],
  ['page=1&per_page=2&sort=codex&direction=desc', 10, [9, 8]],
  ['page=1&per_page=2&sort=cost&direction=desc', 10, [9, 7]],
  ['page=1&per_page=2&sort=tokens', 10, [10, 1]],
  ['page=1&only=open', 1, [2]],
  ['page=1&only=pending', 1, [10]],
  ['page=1&only=vip&q=127.0.0', 1, [3]],
])('lists hosts for %s', async (query, total, numbers) => {
  expect(await api.get(`/admin/hosts?${query}`)).toMatchObject({
    total,
    hosts: numbers.map((n) => ({ fqdn: `Web-${n}` })),
  });
});

it('shows a host alike on a page, on its own and in the whole list, and counts each kind', async () => {
  const listed = await api.listed(hosts[4]);
  expect([
    (await api.get('/admin/hosts?page=1&q=deploy')).hosts[0],
    (await api.get(`/admin/hosts/${listed.id}/details`)).host,
  ]).toEqual([listed, listed]);
  expect((await api.admin('GET /admin/hosts/999/details')).status).toBe(404);
  expect(await api.get('/admin/overview')).toMatchObject({
    host_counts: { insecure: 2, open: 1, shared: 9, pending: 1, vip: 1, old_wrapper: 0 },
    unpriced_models: ['unheard-of'],
  });
});

it('splits the same daily usage by kind, by model, and by the six largest hosts and the rest', async () => {
  const seriesBy = async (query) => (await api.get(`/admin/usage/series?from=${today}&to=${today}&${query}`)).series;
  const sum = (series, figure) => series.reduce((total, each) => total + each[figure][0], 0);
  const [kinds, models, byHost] = await Promise.all(['by=kind', 'by=model', 'by=host'].map(seriesBy));
  expect([kinds, models, byHost].map((series) => series.map(({ name }) => name))).toEqual([
    ['input', 'cached', 'output'],
    ['gpt-5.5', 'unheard-of'],
    ['Web-9', 'Web-7', 'Web-5', 'Web-3', 'Web-1', 'Web-8', null],
  ]);
  const { cost } = (await api.get('/admin/overview')).tokens_day;
  for (const series of [kinds, models, byHost])
    expect([sum(series, 'tokens'), sum(series, 'costs')]).toEqual([45_990, expect.closeTo(cost, 6)]);
  expect(sum(await seriesBy(`host_id=${hosts[1].id}`), 'tokens')).toBe(2110);

  expect((await api.get('/admin/usage/series?from=2025-01-01&to=2025-01-03')).series[0].tokens).toEqual([0, 7, 0]);
  expect((await api.admin('GET /admin/usage/series?from=2000-01-01')).status).toBe(422);
});

it('filters and pages the log', async () => {
  const search = async (query) => (await api.get(`/admin/logs?${query}`)).logs;
  expect(await search('q=DEPLOY_100%25')).toMatchObject([{ action: 'host.user', host_fqdn: 'Web-5' }]);
  expect(await search(`action=admin.host&host_id=${hosts[0].id}`)).toMatchObject([
    { action: 'admin.host.insecure_disable' },
  ]);
  const [first, second] = await search('action=register&limit=2');
  expect(await search(`action=register&limit=1&before=${first.id}`)).toEqual([second]);
});

it('refuses to save AGENTS.md over a version that its editor has not seen, and previews the config for one host', async () => {
  const save = (content, base_sha256) => api.admin('POST /admin/agents/store', { content, base_sha256 });
  const { sha256 } = (await save('first', '0'.repeat(64))).data;
  expect([
    (await save('second', sha256)).status,
    (await save('rival', sha256)).status,
    (await save('second', sha256)).status,
  ]).toEqual([200, 409, 200]);

  await api.post(`/admin/hosts/${hosts[2].id}/model`, { model_override: 'gpt-6-sol' });
  const { content } = await api.post('/admin/config/render', { settings: { model: 'gpt-5.5' }, host_id: hosts[2].id });
  expect([content.includes('gpt-6-sol'), content.includes(hosts[2].key)]).toEqual([true, false]);
});
