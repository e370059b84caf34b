import { median } from '../measures';
import type { BenchFleet } from './bench-fleet';
import { load } from './load';

const HOSTS = 50;
const ROUNDS = 5;
const SECONDS = 3;

/** The routes take turns, and each ratio is taken within its round, so that a busy moment slows all alike. */
export async function throughput(fleet: BenchFleet): Promise<Record<string, string>> {
  await fleet.growTo(HOSTS);
  const routes = Object.entries(fleet.routes()).map(([name, traffic]) => ({
    name,
    run: (seconds: number) => load(fleet.url, traffic, seconds),
  }));
  const loads = [{ name: 'Bare node:http', run: fleet.loadBareServer }, ...routes];
  for (const { run } of loads) await run(SECONDS);
  const results: { route: string; rate: number; p99: number; ratio: number }[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    let baseline: number | undefined;
    for (const { name, run } of loads) {
      const result = await run(SECONDS);
      baseline ??= result.rate;
      results.push({ route: name, ...result, ratio: result.rate / baseline });
    }
  }
  return Object.fromEntries(
    loads.map(({ name: route }) => {
      const middle = (name: 'rate' | 'p99' | 'ratio') =>
        median(results.flatMap((result) => (result.route === route ? result[name] : [])));
      return [
        route,
        `${Math.round(middle('rate'))}/s, ${middle('ratio').toFixed(3)} of bare, p99 ${Math.round(middle('p99'))} ms`,
      ];
    }),
  );
}
