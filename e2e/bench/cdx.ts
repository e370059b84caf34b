import { Teardown } from '@codex-fleet/testing';
import { appendFileSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Machine } from '../src/machine';
import { Scene } from '../src/scene';
import { median } from './measures';

const ROUNDS = 60;
const OLD_ROLLOUTS = 5000;
const SCANNED_MB = 500;

const line = (type: string, payload: object): string =>
  `${JSON.stringify({ timestamp: new Date().toISOString(), type, payload })}\n`;
const usageLine = (id: string) =>
  line('token_usage_record', { response_id: id, model: 'gpt-5.5', usage: { input_tokens: 1000, output_tokens: 50 } });

export async function millisFor(machine: Machine, command: string, ...args: string[]): Promise<number> {
  const startedAt = performance.now();
  const { code, stderr } = await machine.start(command, ...args).endInput();
  if (code !== 0) throw new Error(stderr);
  return performance.now() - startedAt;
}

async function enrolWithStub(scene: Scene): Promise<Machine> {
  const machine = scene.machine();
  machine.env.CDX_CODEX_BIN = join(machine.tools, 'stub');
  writeFileSync(machine.env.CDX_CODEX_BIN, '#!/bin/sh\n', { mode: 0o755 });
  await scene.enrol(machine);
  return machine;
}

export async function addOldRollouts(machine: Machine): Promise<void> {
  for (let n = 0; n < OLD_ROLLOUTS; n++)
    machine.write(`sessions/2025/${1 + (n % 12)}/${1 + (n % 29)}/rollout-${n}.jsonl`, usageLine(`old-${n}`));
  await millisFor(machine, machine.cdxPath, 'sync');
}

/** Against the first. They take turns, so that a busy moment slows them all alike. */
export async function compare(runs: Record<string, () => Promise<number>>): Promise<void> {
  const cases = Object.entries(runs).map(([name, run]) => ({ name, run, times: new Array<number>() }));
  for (let round = 0; round < ROUNDS; round++) for (const { run, times } of cases) times.push(await run());
  const [baseline = NaN] = cases.map(({ times }) => median(times));
  for (const { name, times } of cases)
    console.log(`${name}: ${median(times).toFixed(1)} ms, ${(median(times) / baseline).toFixed(2)}×`);
}

async function launches(scene: Scene): Promise<void> {
  const [fresh, used] = [await enrolWithStub(scene), await enrolWithStub(scene)];
  await addOldRollouts(used);

  await compare({
    'node -e 0': () => millisFor(fresh, 'node', '-e', '0'),
    cdx: () => millisFor(fresh, fresh.cdxPath),
    [`cdx, ${OLD_ROLLOUTS} old rollouts`]: () => millisFor(used, used.cdxPath),
  });
}

async function scan(scene: Scene): Promise<void> {
  const machine = await enrolWithStub(scene);
  const path = join(machine.codexHome, 'sessions', 'rollout-large.jsonl');
  machine.write('sessions/rollout-large.jsonl', line('response_item', { image: 'x'.repeat(50e6) }));
  const conversation = line('response_item', { text: 'word '.repeat(400) }).repeat(50);
  let responses = 0;
  while (statSync(path).size < SCANNED_MB * 1e6) appendFileSync(path, conversation + usageLine(`large-${responses++}`));
  const before = (await scene.counted()).events;

  const [probe, peak] = [join(machine.tools, 'peak.cjs'), join(machine.tools, 'peak')];
  writeFileSync(
    probe,
    `process.on('exit', () => require('fs').writeFileSync(${JSON.stringify(peak)}, String(process.resourceUsage().maxRSS)));`,
  );
  machine.env.NODE_OPTIONS = `--require ${probe}`;
  const seconds = (await millisFor(machine, machine.cdxPath, 'usage')) / 1000;
  const counted = (await scene.counted()).events - before;
  if (counted !== responses) throw new Error(`The server counted ${counted} of ${responses} responses`);
  const peakMb = Number(readFileSync(peak, 'utf8')) / 1000;
  console.log(
    `${SCANNED_MB} MB rollout: ${Math.round(SCANNED_MB / seconds)} MB/s, ${Math.round(peakMb)} MB of memory at most`,
  );
}

/** With a login and documents. */
export async function inAFleet(measure: (scene: Scene) => Promise<void>): Promise<void> {
  const teardown = new Teardown();
  try {
    const scene = await Scene.start(teardown, { RATE_LIMIT_GLOBAL_PER_MINUTE: '1000000' });
    await scene.upload(scene.openAi.signIn());
    await scene.set('config/store', { settings: { model: 'gpt-5.5' } });
    await scene.set('agents/store', { content: 'Be brief.' });
    for (const name of ['a', 'b', 'c'])
      await scene.set('slash-commands/store', { filename: `${name}.md`, prompt: name });
    await measure(scene);
  } finally {
    await teardown.run();
  }
}

export const benchCdx = (): Promise<void> =>
  inAFleet(async (scene) => {
    await launches(scene);
    await scan(scene);
  });
