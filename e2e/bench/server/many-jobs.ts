import type { CreateJoinKeyResponse, JoinResponse } from '@codex-fleet/contracts';
import { median } from '../measures';
import type { BenchFleet } from './bench-fleet';

const JOBS = 10_000;
const AT_ONCE = 50;
const CALLS = 15;
const VIEWS = ['overview', 'hosts?page=1', 'join-keys', 'usage/breakdown?by=host', 'usage/series?by=host'];

async function timeOf({ scene }: BenchFleet, view: string): Promise<number> {
  const times: number[] = [];
  while (times.length < CALLS) {
    const startedAt = performance.now();
    const { status } = await scene.fleet.admin(`GET /admin/${view}`);
    if (status !== 200) throw new Error(`${view} answered ${status}`);
    times.push(performance.now() - startedAt);
  }
  return median(times);
}

async function timesOf(fleet: BenchFleet): Promise<number[]> {
  const times: number[] = [];
  for (const view of VIEWS) times.push(await timeOf(fleet, view));
  return times;
}

/** The worst case, in which none of the jobs has been idle for long enough to be removed. */
export async function manyJobs(fleet: BenchFleet): Promise<Record<string, string>> {
  await fleet.growTo(50);
  const api = fleet.scene.fleet;
  const { join_key } = (await fleet.scene.set('join-keys', { name: 'ci', ephemeral: true })) as CreateJoinKeyResponse;
  const runJob = async () => {
    const { data } = await api.anonymous('POST /join', { name: 'runner' }, { 'x-join-key': join_key.key });
    const call = api.withKey((data as JoinResponse).api_key);
    await call('POST /sync', {});
    await call('POST /usage', { model: 'gpt-5.5', input: 1200, output: 300 });
  };
  await runJob();
  await timesOf(fleet);
  const before = await timesOf(fleet);
  for (let jobs = 0; jobs < JOBS; jobs += AT_ONCE) await Promise.all(Array.from({ length: AT_ONCE }, runJob));
  const after = await timesOf(fleet);
  return Object.fromEntries(
    VIEWS.map((view, index) => [
      view,
      `${String(after[index]?.toFixed(1))} ms, from ${String(before[index]?.toFixed(1))}`,
    ]),
  );
}
