import { FakeService, OUTSIDE_FAILURES, Teardown } from '@codex-fleet/testing';
import { daysAhead, EMPTY_RETRIEVE, peerOf, startApi, startApiOn } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

let api, host;
async function start(env = {}) {
  api = await startApi(teardown, env);
  host = await api.register();
  await host.call('POST /auth', EMPTY_RETRIEVE);
}
const costOf = async (model, fields = {}) =>
  (await host.call('POST /usage', { model, input: 1000, ...fields })).data.cost;
const per1k = (input_per_1k) => ({ input_per_1k, output_per_1k: 0 });

it("takes an admin's price over the feed's, the feed's over the variables', and those over the built-in one", async () => {
  const feed = await FakeService.start(teardown);
  await start({ GPT51_INPUT_PER_1K: '0.002', PRICING_URL: `${feed.url}/prices?token=hunter2` });
  const priceInUse = async () => [await costOf(undefined), (await api.get('/admin/overview')).pricing.source];
  expect([await priceInUse(), await costOf('gpt-5.1-codex')]).toEqual([[0.002, 'environment'], 0.00125]);

  feed.reply = { body: { 'gpt-5.1': per1k(0.003) } };
  await api.post('/admin/prices/refresh');
  expect(await priceInUse()).toEqual([0.003, 'feed']);
  expect((await api.get('/admin/overview')).pricing.source_url).toBe(`${feed.url}/prices`);

  await api.post('/admin/prices', { model: 'GPT-5.1', input: 4, output: 0 });
  expect(await priceInUse()).toEqual([0.004, 'admin']);
  await api.admin('DELETE /admin/prices/gpt-5.1');
  expect(await priceInUse()).toEqual([0.003, 'feed']);
  expect((await api.admin('DELETE /admin/prices/gpt-5.1')).status).toBe(404);
  expect((await api.get('/admin/overview')).tokens.cost).toBe(0.01325);
});

it('reads the feed daily, stores only what changed, and keeps its prices through every kind of failure', async () => {
  const feed = await FakeService.start(teardown, { body: { a: per1k(1), b: per1k(2) } });
  await start({ PRICING_URL: feed.url });
  await api.tick();
  feed.reply = { body: { a: per1k(1), b: per1k(3) } };
  await api.tick();
  expect(await costOf('b')).toBe(2);
  daysAhead(teardown, 1.01);
  await api.tick();
  expect(await api.rows('SELECT model FROM price_changes ORDER BY id')).toEqual([
    { model: 'a' },
    { model: 'b' },
    { model: 'b' },
  ]);

  for (const [reply, message] of [
    ...OUTSIDE_FAILURES,
    [{ body: { a: { input_per_1k: 'free' } } }, 'holds no usable price'],
  ]) {
    feed.reply = reply;
    expect((await api.post('/admin/prices/refresh')).feed.error).toContain(message);
  }
  expect(await costOf('b')).toBe(3);
});

it('gives unpriced usage its cost once, everywhere, when a price arrives', async () => {
  await start();
  const usages = Array.from({ length: 450 }, (_, n) => ({
    model: n % 2 ? 'Local/Llama' : 'local/llama',
    input: 1000,
    cached: 1000,
    output: 100,
  }));
  await host.call('POST /usage', {
    usages: [...usages, { model: 'gpt-5.1', output: 100 }, { model: 'local/llama', service_tier: 'odd', input: 1 }],
  });
  expect((await api.get('/admin/overview')).tokens).toMatchObject({ cost: 0.001, unpriced_events: 451 });

  const peer = await peerOf(teardown, api);
  await Promise.all(
    [api, peer].map((server) =>
      server.post('/admin/prices', { model: 'local/llama', input: 1, cached: 0.5, output: 5 }),
    ),
  );
  await api.post('/admin/prices', { model: 'local/llama', input: 9, output: 9 });

  const settled = { cost: 0.901, unpriced_events: 1, events: 452 };
  expect((await api.get('/admin/overview')).tokens).toMatchObject(settled);
  expect((await api.listed(host)).token_usage_month).toMatchObject(settled);
  expect((await api.get('/admin/usage/ingests')).items[0].cost).toBe(0.901);
  expect((await api.get('/admin/usage/cost-history')).points.at(-1).costs).toEqual({
    input: 0.45,
    cached: 0.225,
    output: 0.226,
    total: 0.901,
  });
  expect((await api.get('/admin/usage?limit=3')).usages.map(({ cost }) => cost)).toEqual([null, 0.001, 0.002]);
  expect((await api.admin(`DELETE /admin/prices/${encodeURIComponent('local/llama')}`)).status).toBe(200);
});

it('prices a tier once an admin gives its factor', async () => {
  await start();
  expect(await costOf('gpt-6.2-sol', { service_tier: 'ultrafast' })).toBeNull();
  await api.post('/admin/prices', { model: 'gpt-6.2-sol', input: 2, output: 10, tier_factors: { ultrafast: 4 } });
  expect((await api.get('/admin/overview')).tokens).toMatchObject({ cost: 0.008, unpriced_events: 0 });
});

it('uses no dollar prices in another currency, and prices by the schedule what a restart makes priceable', async () => {
  await start({ PRICING_CURRENCY: 'eur', GPT51_INPUT_PER_1K: '0.001' });
  expect([await costOf('gpt-5.1'), await costOf('gpt-6-sol-2026-01-01')]).toEqual([0.001, null]);
  expect((await api.get('/admin/overview')).subscription_plans).toEqual({
    currency: 'EUR',
    plus_cost: 20,
    pro_cost: 200,
  });

  await api.stop();
  api = await startApiOn(teardown, { ...api.env, PRICING_CURRENCY: undefined });
  await api.tick();
  expect((await api.get('/admin/usage')).usages[0].cost).toBe(0.002);
});
