import { waitFor } from '@codex-fleet/testing';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import type { BenchFleet } from './bench-fleet';
import { load } from './load';

const SECONDS = 6;

/** By the nearest caller that fits, so a write to a socket counts for whoever made it. */
const PARTS = {
  'Waiting, mostly for the database': /^\(idle\)/,
  'Database driver, and SQLite itself': /better-sqlite3|mysql2|sql-escaper/i,
  TypeORM: /typeorm/,
  'Our code': /dist\/server/,
  Nest: /@nestjs|reflect-metadata/,
  'Express and HTTP': /node_modules\/(express|router|body-parser|raw-body)|node:_http/,
  'Garbage collection': /^\(garbage/,
};
const REST = 'The rest of Node';

function sharesOf({ nodes }: Profiler.Profile): Map<string, number> {
  const inherited = new Map<number, string>();
  const hits = new Map<string, number>();
  // A caller is listed before those that it calls.
  for (const { id, callFrame, children = [], hitCount = 0 } of nodes) {
    const own = Object.entries(PARTS).find(([, pattern]) => pattern.test(callFrame.url || callFrame.functionName));
    const part = own?.[0] ?? inherited.get(id) ?? REST;
    for (const child of children) inherited.set(child, part);
    hits.set(part, (hits.get(part) ?? 0) + hitCount);
  }
  const all = [...hits.values()].reduce((sum, count) => sum + count, 0);
  return new Map([...hits].map(([part, count]) => [part, count / all]));
}

/** Where the server's time goes, in microseconds for each request. */
export async function profile(fleet: BenchFleet): Promise<Record<string, string>> {
  await fleet.growTo(50);
  const toggle = () => fleet.scene.fleet.process.child.kill('SIGUSR2');
  const { output } = fleet.profiler;
  const routes = fleet.routes();
  const columns: Map<string, number>[] = [];
  for (const traffic of Object.values(routes)) {
    await load(fleet.url, traffic, SECONDS);
    toggle();
    const { rate } = await load(fleet.url, traffic, SECONDS);
    toggle();
    await waitFor('the profile', () => existsSync(output));
    const shares = sharesOf(JSON.parse(readFileSync(output, 'utf8')) as Profiler.Profile);
    rmSync(output);
    columns.push(new Map([...shares].map(([part, share]) => [part, Math.round((share * 1e6) / rate)])));
  }
  const rows = [...Object.keys(PARTS), REST].map((part): [string, string] => [
    part,
    columns.map((column) => column.get(part) ?? 0).join(', '),
  ]);
  return { 'Microseconds for': Object.keys(routes).join(', '), ...Object.fromEntries(rows) };
}
