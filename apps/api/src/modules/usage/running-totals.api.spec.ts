import { MIGRATIONS } from '@codex-fleet/migrations';
import { PROPERTY_RUN, Teardown } from '@codex-fleet/testing';
import fc from 'fast-check';
import { EMPTY_RETRIEVE, startApi, startApiOn } from '../../../test/start-api';
import { Config } from '../../platform/config/config';
import { locationOf } from '../../platform/database/location';
import { connect } from '../../platform/database/open-database';

const teardown = new Teardown();
afterEach(teardown.run);

const DAYS = ['2025-11-30', '2025-12-01', '2025-12-31', '2026-01-01', '2026-01-15', '2026-02-28', '2026-03-01'];
const onEachDay = { usages: DAYS.map((day, n) => ({ input: 2 ** n, occurred_at: `${day}T12:00:00Z` })) };

it('breaks down any range of days by host, across months', async () => {
  const api = await startApi(teardown);
  await (await api.register()).call('POST /usage', onEachDay);
  const bound = fc.constantFrom(...DAYS, '2024-02-29', '2026-01-02', '2030-01-01');
  await fc.assert(
    fc.asyncProperty(bound, bound, async (...bounds) => {
      const [from, to] = bounds.sort();
      const { rows } = await api.get(`/admin/usage/breakdown?by=host&from=${from}&to=${to}`);
      const expected = DAYS.reduce((sum, day, n) => sum + (day >= from && day <= to ? 2 ** n : 0), 0);
      expect(rows.map(({ input }) => input)).toEqual(expected ? [expected] : []);
    }),
    { ...PROPERTY_RUN, numRuns: 60 },
  );
});

it('gives each of the reports that share a commit its own ingest, and counts each call', async () => {
  const api = await startApi(teardown);
  const hosts = [await api.register(), await api.register()];
  const answers = await Promise.all(
    Array.from({ length: 30 }, async (_, n) => {
      const host = hosts[Number(n % 3 === 0)];
      await host.call('POST /auth', { ...EMPTY_RETRIEVE, client_version: `0.${host.id}.0` });
      return (await host.call('POST /usage', { id: `r-${n % 20}`, input: 1 + (n % 20) })).data;
    }),
  );
  const { items, total } = await api.get('/admin/usage/ingests?per_page=50');
  const told = answers
    .filter(({ recorded }) => recorded)
    .map(({ ingest_id, host_id, input }) => [ingest_id, host_id, input]);
  expect([total, told.length]).toEqual([20, 20]);
  expect(items.map(({ id, host_id, input }) => [id, host_id, input]).sort()).toEqual(told.sort());
  expect(await api.rows('SELECT api_calls, client_version FROM hosts ORDER BY id')).toEqual([
    { api_calls: 20, client_version: '0.1.0' },
    { api_calls: 10, client_version: '0.2.0' },
  ]);
});

it('sums and counts what was stored before it did, and counts down what it drops', async () => {
  const before = await startApi(teardown, { USAGE_RETENTION_DAYS: '8' });
  await (await before.register()).call('POST /usage', onEachDay);
  await before.stop();
  const dialect = await connect(locationOf(new Config(before.env)));
  const since = MIGRATIONS.findIndex(({ name }) => name === 'SumUsageByMonth');
  for (let left = MIGRATIONS.length - since; left > 0; left--) await dialect.writer.undoLastMigration();
  await dialect.close();

  const api = await startApiOn(teardown, before.env);
  const ingests = async () => (await api.get('/admin/usage/ingests')).total;
  expect([(await api.get('/admin/usage/breakdown?by=host')).rows[0].input, await ingests()]).toEqual([127, 1]);
  await api.runForDays(9);
  await api.tick();
  expect(await ingests()).toBe(0);
});
