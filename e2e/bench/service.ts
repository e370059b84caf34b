import { waitFor } from '@codex-fleet/testing';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { HostService } from '../src/host-service';
import type { Machine } from '../src/machine';
import type { Scene } from '../src/scene';
import { addOldRollouts, compare, inAFleet, millisFor } from './cdx';
import { median, megabytesOf } from './measures';

const SETTLE_MS = 30_000;
const IDLE_MS = 120_000;
const SAVES = 15;
const TURN = ['exec', '--skip-git-repo-check', 'hello'];

/** Of all its threads, from Linux's own count in nanoseconds. */
const cpuMillisOf = (pid: number): number =>
  readdirSync(`/proc/${pid}/task`).reduce(
    (sum, task) => sum + parseInt(readFileSync(`/proc/${pid}/task/${task}/schedstat`, 'utf8')) / 1e6,
    0,
  );

async function served(scene: Scene, prepare?: (machine: Machine) => Promise<void>) {
  const machine = scene.machine();
  await scene.enrol(machine);
  await prepare?.(machine);
  const service = new HostService(machine);
  await service.run();
  return { machine, pid: await service.ready() };
}

async function idle(services: Record<string, number>): Promise<void> {
  await sleep(SETTLE_MS);
  const before = Object.values(services).map(cpuMillisOf);
  await sleep(IDLE_MS);
  for (const [index, [name, pid]] of Object.entries(services).entries()) {
    const percent = (100 * (cpuMillisOf(pid) - Number(before[index]))) / IDLE_MS;
    console.log(`${name}: ${megabytesOf(pid)} MB, ${percent.toFixed(3)}% of a core`);
  }
}

async function saves(scene: Scene, machine: Machine): Promise<void> {
  const times: number[] = [];
  while (times.length < SAVES) {
    await sleep(1000 + Math.random() * 500);
    const [content, startedAt] = [`Save ${times.length}`, performance.now()];
    await scene.set('agents/store', { content });
    await waitFor('the file', () => machine.read('AGENTS.md') === content);
    times.push(performance.now() - startedAt);
  }
  console.log(`From a save to the file: ${Math.round(median(times))} ms, at most ${Math.round(Math.max(...times))}`);
}

export const benchService = (): Promise<void> =>
  inAFleet(async (scene) => {
    const [{ machine, pid }, used] = [await served(scene), await served(scene, addOldRollouts)];
    await idle({ 'The idle service': pid, 'With 5,000 old rollouts': used.pid });
    await saves(scene, machine);
    await compare({
      "npm's codex exec": () => millisFor(machine, join(machine.tools, 'codex'), ...TURN),
      'cdx exec': () => millisFor(machine, machine.cdxPath, ...TURN),
    });
    console.log(`The service after those runs: ${megabytesOf(pid)} MB`);
  });
