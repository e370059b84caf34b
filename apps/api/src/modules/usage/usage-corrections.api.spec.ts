import { MIGRATIONS } from '@codex-fleet/migrations';
import { Teardown } from '@codex-fleet/testing';
import { peerOf, startApi, startApiOn } from '../../../test/start-api';
import { Config } from '../../platform/config/config';
import { locationOf } from '../../platform/database/location';
import { connect } from '../../platform/database/open-database';

const teardown = new Teardown();
afterEach(teardown.run);

const hoursAgo = (hours) => new Date(Date.now() - hours * 3_600_000).toISOString();
const COUNTS = { input: 100_001, cached: 30_003, output: 1007, thread_id: 't' };
const RIGHT = [
  { id: 'a', ...COUNTS, occurred_at: hoursAgo(1000), model: 'gpt-6.2-astra' },
  { id: 'twin', ...COUNTS, occurred_at: hoursAgo(1000), model: 'gpt-6-luna' },
  { id: 'tier', ...COUNTS, occurred_at: hoursAgo(30), model: 'gpt-5.5', service_tier: 'priority' },
  { id: 'from-the-future', input: 7, occurred_at: hoursAgo(-5), model: 'gpt-5.5' },
  { id: 'unpriced', ...COUNTS, model: 'codex-auto-review' },
];
const LACKING = RIGHT.map(({ model, service_tier, ...rest }) => ({ ...rest, model: service_tier && model }));

let api, host;
beforeEach(async () => {
  api = await startApi(teardown);
  host = await api.register({ fqdn: 'host.test' });
});

const send = async (usages, caller = host.call) => (await caller('POST /usage', { usages })).data;
async function figuresOf(server) {
  const tables = ['fleet_days', 'host_days', 'host_months', 'host_totals'];
  return {
    totals: await Promise.all(tables.map((table) => server.rows(`SELECT * FROM usage_${table} ORDER BY 1, 2, 3`))),
    entries: await server.rows('SELECT model, service_tier, cost FROM usage_entries ORDER BY id'),
    ingests: await server.rows('SELECT cost FROM usage_ingests'),
    guessed: (await server.get('/admin/overview')).guessed,
  };
}
async function hadItBeenRight() {
  const control = await startApi(teardown);
  await send(RIGHT, (await control.register({ fqdn: 'host.test' })).call);
  return figuresOf(control);
}

it('leaves every entry and total as if it had been right at first, once, even from two servers at a time', async () => {
  await send(LACKING);
  expect((await figuresOf(api)).guessed).toMatchObject({ all_time: { events: 4 }, last_30_days: { events: 2 } });
  const peer = await peerOf(teardown, api);
  const answers = await Promise.all([api, peer, api].map((server) => send(RIGHT, server.withKey(host.key))));
  expect(answers).toMatchObject(Array(3).fill({ recorded: 0, duplicates: 5 }));
  expect(answers.reduce((sum, { corrected }) => sum + corrected, 0)).toBe(5);
  expect(await figuresOf(api)).toEqual(await hadItBeenRight());
});

it('corrects what was stored before receipts named their report', async () => {
  await send(LACKING);
  await api.stop();
  const dialect = await connect(locationOf(new Config(api.env)));
  const since = MIGRATIONS.findIndex(({ name }) => name === 'LinkReceiptsToIngests');
  for (let left = MIGRATIONS.length - since; left > 0; left--) await dialect.writer.undoLastMigration();
  await dialect.close();

  api = await startApiOn(teardown, api.env);
  expect((await send(RIGHT, api.withKey(host.key))).corrected).toBe(5);
  expect(await figuresOf(api)).toEqual(await hadItBeenRight());
});

it('takes no correction from another host, and changes nothing that was named', async () => {
  await send([LACKING[0], RIGHT[2]]);
  const before = await figuresOf(api);
  expect((await send(RIGHT.slice(0, 1), (await api.register()).call)).corrected).toBe(0);
  expect((await send([{ ...RIGHT[2], model: 'gpt-6-luna', service_tier: 'flex' }])).corrected).toBe(0);
  expect(await figuresOf(api)).toEqual(before);
});

it('takes out exactly what was counted, though the price has changed, and keeps the stored counts', async () => {
  await send(LACKING.slice(0, 1));
  await api.post('/admin/prices', { model: 'gpt-5.1', input: 50, output: 1 });
  await send([{ ...RIGHT[0], input: 5 }]);
  expect((await api.get('/admin/usage/breakdown?by=model')).rows).toMatchObject([
    { name: 'gpt-6.2-astra', input: 100_001, cost: 0.852289 },
  ]);
  expect((await api.get('/admin/overview')).tokens).toMatchObject({ events: 1, cost: 0.852289 });
});

it('prices a corrected entry later if its model has no price yet', async () => {
  await send(LACKING.slice(4));
  await send(RIGHT.slice(4));
  expect((await api.get('/admin/overview')).tokens).toMatchObject({ cost: 0, unpriced_events: 1 });
  await api.post('/admin/prices', { model: 'codex-auto-review', input: 1, cached: 1, output: 1 });
  await api.settle();
  expect((await api.get('/admin/overview')).tokens).toMatchObject({ cost: 0.131011, unpriced_events: 0 });
});
