import { median } from '../measures';
import type { BenchFleet } from './bench-fleet';
import { load } from './load';

const HOSTS = 50;
const ROUNDS = 5;
const SECONDS = 3;

/** Each route takes turns with the bare server, and each ratio is taken within its round, so that a busy moment slows both. */
export async function throughput(fleet: BenchFleet): Promise<Record<string, string>> {
  await fleet.growTo(HOSTS);
  const routes = Object.entries(fleet.routes());
  const results: { route: string; rate: number; p99: number; bare: number; ratio: number }[] = [];
  // The first round only warms up.
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [route, traffic] of routes) {
      const { rate: bare } = await fleet.loadBareServer(traffic, SECONDS);
      const result = await load(fleet.url, traffic, SECONDS);
      if (round > 0) results.push({ route, ...result, bare, ratio: result.rate / bare });
    }
  }
  return Object.fromEntries(
    routes.map(([route]) => {
      const middle = (name: 'rate' | 'p99' | 'bare' | 'ratio', digits = 0) =>
        median(results.flatMap((result) => (result.route === route ? result[name] : []))).toFixed(digits);
      return [route, `${middle('rate')}/s, ${middle('ratio', 3)} of ${middle('bare')}/s, p99 ${middle('p99')} ms`];
    }),
  );
}
