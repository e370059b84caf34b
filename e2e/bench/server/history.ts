import type { Answer } from '@codex-fleet/testing';
import { median } from '../measures';
import type { BenchFleet } from './bench-fleet';
import { DAYS, prepareSeeding, seedMemories, seedUsage, wordOfRank } from './seed';

const REPEATS = 15;

const daysAgo = (days: number): string => new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10);

const VIEWS = {
  Overview: 'overview',
  'Cost history, 180 days': 'usage/cost-history?days=180',
  'Breakdown by host, all time': 'usage/breakdown?by=host',
  'Breakdown by host, 300 days': `usage/breakdown?by=host&from=${daysAgo(DAYS - 50)}&to=${daysAgo(15)}`,
  'Breakdown by model, all time': 'usage/breakdown?by=model',
  'Chart by host, 30 days': 'usage/series?by=host',
  'First page of ingests': 'usage/ingests',
  'First page of the log': 'logs',
};

async function millisFor(call: () => Promise<Answer>): Promise<number> {
  const times = [];
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const startedAt = performance.now();
    const { status, text } = await call();
    if (status !== 200 || text.length < 300) throw new Error(`Unexpected answer: ${text}`);
    times.push(performance.now() - startedAt);
  }
  return median(times);
}

async function timeViews(fleet: BenchFleet, rows: number): Promise<number[]> {
  await seedUsage(fleet, rows);
  const times = [];
  // The first pass warms the server's code, which would otherwise favour the second size.
  for (let pass = 0; pass < 2; pass++)
    for (const path of Object.values(VIEWS))
      times.push(await millisFor(() => fleet.scene.fleet.admin(`GET /admin/${path}`)));
  return times.slice(times.length / 2);
}

export async function history(fleet: BenchFleet): Promise<Record<string, string>> {
  await fleet.growTo(50);
  await prepareSeeding(fleet);
  const [small, large] = [await timeViews(fleet, 100_000), await timeViews(fleet, 1_000_000)];
  return Object.fromEntries(
    Object.keys(VIEWS).map((name, n) => {
      const [before = NaN, after = NaN] = [small[n], large[n]];
      return [name, `${after.toFixed(1)} ms, ${(after / before).toFixed(1)} times that at 100,000`];
    }),
  );
}

export async function memories(fleet: BenchFleet): Promise<Record<string, string>> {
  await fleet.growTo(51);
  await seedMemories(fleet, 100_000);
  const { admin } = fleet.scene.fleet;
  const asHost = (index: number) => fleet.scene.fleet.withKey(fleet.hosts[index]?.key ?? '');
  const queries = {
    'a rare word': [500],
    'three words': [50, 400, 3000],
    'a word in a fifth of all': [10],
    'the newest': [],
  };
  const results: Record<string, string> = { 'Milliseconds for': 'a host with 1,000, one with 50,000, an admin' };
  for (const [name, ranks] of Object.entries(queries)) {
    const query = ranks.map(wordOfRank).join(' ');
    const times = [
      await millisFor(() => asHost(1)('POST /mcp/memories/search', { query })),
      await millisFor(() => asHost(0)('POST /mcp/memories/search', { query })),
      await millisFor(() => admin(`GET /admin/mcp/memories?q=${encodeURIComponent(query)}`)),
    ];
    results[name] = times.map((time) => time.toFixed(0)).join(', ');
  }
  return results;
}
