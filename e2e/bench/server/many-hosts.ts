import { median, megabytesOf } from '../measures';
import type { BenchFleet } from './bench-fleet';
import { load } from './load';

const ROUNDS = 5;
const SECONDS = 3;
const MINUTES = 5;

/** As a share of the bare server's rate, because the two sizes cannot take turns. */
async function syncShare(fleet: BenchFleet): Promise<number> {
  const sync = fleet.sync();
  const shares: number[] = [];
  await load(fleet.url, sync, 2 * SECONDS);
  for (let round = 0; round < ROUNDS; round++)
    shares.push((await load(fleet.url, sync, SECONDS)).rate / (await fleet.loadBareServer(sync, SECONDS)).rate);
  return median(shares);
}

export async function manyHosts(fleet: BenchFleet): Promise<Record<string, string>> {
  await fleet.growTo(1000);
  const few = await syncShare(fleet);
  await fleet.growTo(10_000);
  const many = await syncShare(fleet);

  const [sync, usage] = [fleet.sync(), fleet.usage()];
  const peaks: number[] = [];
  for (let minute = 0; minute < MINUTES; minute++) {
    let peak = 0;
    for (const traffic of [sync, usage, sync, usage, sync, usage]) {
      await load(fleet.url, traffic, 10);
      peak = Math.max(peak, megabytesOf(fleet.scene.fleet.process.child.pid));
    }
    peaks.push(peak);
  }
  return {
    '/sync, 10,000 hosts against 1,000': `${(many / few).toFixed(2)} (${many.toFixed(3)} and ${few.toFixed(3)} of bare)`,
    'Memory in each minute of full load': `${peaks.join(', ')} MB`,
  };
}
