import { Teardown } from '@codex-fleet/testing';
import { EMPTY_RETRIEVE, peerOf, startApi, travel } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

let api, host;
beforeEach(async () => {
  travel(teardown, '2027-03-10T12:00:00Z');
  api = await startApi(teardown);
  host = await api.register();
});

const report = async (body, by = host) => (await by.call('POST /usage', body)).data;
const overview = async () => (await api.admin('GET /admin/overview')).data;
const history = async (query = '') => (await api.admin(`GET /admin/usage/cost-history${query}`)).data;

it("takes an old wrapper's entry, prices it as gpt-5.1, and repeats it at the top level", async () => {
  const line = '\x1b[1mbye\x1b[0m Token usage:\ttotal=1,500';
  const data = await report({ total: '1,500', input: 1000, output: 500, cached: '4 000', reasoning: 120, line });
  const entry = {
    total: 1500,
    input: 1000,
    output: 500,
    cached: 4000,
    reasoning: 120,
    cost: 0.00675,
    model: null,
    line: 'Token usage: total=1,500',
  };
  expect(data).toMatchObject({
    host_id: host.id,
    recorded: 1,
    ingest_id: expect.any(Number),
    usages: [entry],
    ...entry,
  });
  expect((await api.listed(host)).token_usage).toMatchObject({ ...entry, ingest_id: data.ingest_id });
});

it('prices each entry by its own model and tier, and leaves an unknown model unpriced', async () => {
  const tokens = { input: 20_000, cache_write: 10_000, cached: 80_000, output: 1000, reasoning: 400 };
  const data = await report({
    usages: [
      { ...tokens, model: 'gpt-6.2-sol', thread_id: 't1' },
      { ...tokens, model: 'gpt-6.2-sol', service_tier: 'priority' },
      { ...tokens, model: 'constructor' },
    ],
  });
  expect(data).toMatchObject({
    recorded: 3,
    cost: 0.189,
    usages: [{ cost: 0.063, total: 21_000, thread_id: 't1' }, { cost: 0.126 }, { cost: null }],
  });
  expect((await overview()).tokens).toEqual({
    total: 63_000,
    input: 60_000,
    cache_write: 30_000,
    cached: 240_000,
    output: 3000,
    reasoning: 1200,
    cost: 0.189,
    events: 3,
    unpriced_events: 1,
    top_host: { host_id: host.id, fqdn: host.fqdn, total: 63_000 },
  });
  expect((await api.actionsOf(host)).filter((action) => action === 'token.usage')).toHaveLength(3);
});

describe('an id', () => {
  it('is acknowledged when repeated and counted once, whoever repeats it', async () => {
    const first = await report({
      usages: [
        { id: 'a', input: 1000 },
        { id: 'a', input: 1000 },
        { id: 'A', input: 1 },
      ],
    });
    expect(first).toMatchObject({
      recorded: 2,
      duplicates: 1,
      usages: [{ duplicate: false }, { duplicate: true }, { duplicate: false }],
    });
    expect(await report({ id: 'a', input: 1000 }, await api.register())).toMatchObject({
      recorded: 0,
      duplicates: 1,
      ingest_id: null,
      cost: 0,
    });
    expect((await overview()).tokens).toMatchObject({ input: 1001, events: 2 });
  });

  it('is counted once among many concurrent, overlapping reports', async () => {
    const hosts = [host, await (await peerOf(teardown, api)).register()];
    const batch = (n) => ({
      usages: Array.from({ length: 10 }, (_, k) => ({ id: `r${(n + k * 7) % 50}`, input: 100 })),
    });
    const answers = await Promise.all(Array.from({ length: 100 }, (_, n) => report(batch(n), hosts[n % 2])));

    expect(answers.filter(({ recorded }) => recorded === false)).toEqual([]);
    expect(answers.reduce((sum, { recorded }) => sum + recorded, 0)).toBe(50);
    expect((await overview()).tokens).toMatchObject({ input: 5000, events: 50 });
    expect(await api.rows('SELECT COUNT(*) AS n FROM usage_entries')).toEqual([{ n: 50 }]);
  });

  it('is not spent by a report that failed', async () => {
    await api.execute('ALTER TABLE usage_host_totals RENAME TO away');
    expect(await report({ id: 'a', input: 5 })).toEqual({
      recorded: false,
      reason: expect.stringContaining('again later'),
      retry: true,
    });
    await api.execute('ALTER TABLE away RENAME TO usage_host_totals');
    expect((await overview()).tokens.events).toBe(0);
    expect((await report({ id: 'a', input: 5 })).recorded).toBe(1);
  });
});

it('refuses a whole report over one bad entry, and names it', async () => {
  for (const [body, reason] of [
    [{}, 'body needs a token count or a line'],
    [{ total: -1 }, 'total must be a whole number from 0 to 10000000000'],
    [{ total: 'many' }, 'total must be'],
    [{ total: '1,5' }, 'total must be'],
    [{ total: 1.5 }, 'total must be'],
    [{ total: 1e11 }, 'total must be'],
    [{ input: 1, cache_write: 2 }, 'cache_write is part of input'],
    [{ total: 1, id: 7 }, 'id must be'],
    [{ total: 1, id: 'a b' }, 'id must be'],
    [{ total: 1, occurred_at: 'today' }, 'occurred_at must be an RFC 3339 time'],
    [{ usages: [] }, 'usages must be a list of 1 to 1000'],
    [{ usages: Array(1001).fill({ total: 1 }) }, 'usages must be a list of 1 to 1000'],
    [{ usages: [{ total: 1 }, { output: true }] }, 'usages.1.output must be'],
    [{ usages: [{ total: 1 }, null] }, 'usages.1 must be a JSON object'],
  ]) {
    expect(await report(body)).toEqual({ recorded: false, retry: false, reason: expect.stringContaining(reason) });
  }
  expect((await overview()).tokens.events).toBe(0);
});

it('takes the largest report that the limits allow', async () => {
  const usages = Array.from({ length: 1000 }, (_, n) => ({
    id: String(n).padEnd(190, 'x'),
    model: `m${n}`,
    input: 1e10,
    line: 'w'.repeat(2000),
  }));
  expect((await report({ usages })).recorded).toBe(1000);
  expect((await overview()).tokens).toMatchObject({ input: 1e13, events: 1000 });
});

it('files an entry under the UTC day on which it occurred', async () => {
  const times = [
    [1, '2027-03-10T00:00:00Z'],
    [10, '2027-03-10T00:30:00+01:00'],
    [100, '2027-03-04T00:00:00Z'],
    [1000, '2027-03-03T23:59:59.999999999Z'],
    [10_000, '2027-02-28T23:59:59Z'],
    [100_000, '2031-01-01T00:00:00Z'],
  ];
  await report({ usages: times.map(([output, occurred_at]) => ({ output, occurred_at })) });

  expect(await overview()).toMatchObject({
    tokens_day: { output: 100_001 },
    tokens_week: { output: 100_111 },
    tokens_month: { output: 101_111 },
    tokens: { output: 111_111 },
    pricing_day_cost: 1.00001,
    pricing_week_cost: 1.00111,
    pricing_month_cost: 1.01111,
  });
  expect((await host.call('POST /auth', EMPTY_RETRIEVE)).data.token_usage_month.output).toBe(101_111);
  expect((await api.listed(host)).token_usage_month.output).toBe(101_111);
});

it('gives a cost history with one point a day, from the first usage on', async () => {
  expect(await history()).toMatchObject({ days: 60, since: null, points: [], currency: 'USD', has_pricing: true });
  await report({
    usages: [{ input: 1000, cached: 4000, output: 500, occurred_at: '2027-03-08T10:00:00Z' }, { output: 100 }],
  });

  const nothing = { input: 0, cached: 0, output: 0, total: 0 };
  expect(await history('?days=999')).toMatchObject({
    days: 180,
    since: '2027-03-08T00:00:00+00:00',
    points: [
      {
        date: '2027-03-08',
        tokens: { input: 1000, cached: 4000, output: 500, total: 1500 },
        costs: { input: 0.00125, cached: 0.0005, output: 0.005, total: 0.00675 },
      },
      { date: '2027-03-09', tokens: nothing, costs: nothing },
      { date: '2027-03-10', costs: { total: 0.001 } },
    ],
  });
  expect((await history('?days=2')).points).toHaveLength(2);
});

it("keeps a removed host's usage under its name", async () => {
  await report({ input: 7 });
  await host.call('DELETE /auth');
  expect((await overview()).tokens).toMatchObject({ input: 7, top_host: { fqdn: host.fqdn } });
});
