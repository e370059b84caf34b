import { scratchDir, Teardown } from '@codex-fleet/testing';
import { spawnSync } from 'node:child_process';
import { existsSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { withLock } from './lock';

const teardown = new Teardown();
afterEach(teardown.run);

let path;
beforeEach(() => (path = join(scratchDir(teardown), 'lock')));

it('runs one piece of work at a time, and lets go after a failure', async () => {
  const steps = [];
  const work = async () => {
    steps.push('begin');
    await sleep(40);
    steps.push('end');
    throw new Error('failed');
  };
  await Promise.allSettled([withLock(path, work), withLock(path, work)]);
  expect([steps, existsSync(path)]).toEqual([['begin', 'end', 'begin', 'end'], false]);
});

it.each([
  ['has died', () => spawnSync('true').pid, new Date()],
  ['took it long ago', () => process.pid, new Date(0)],
  ['took it under a clock that was ahead', () => process.pid, new Date('2100-01-01')],
])('takes a lock whose holder %s', async (_name, holder, at) => {
  writeFileSync(path, String(holder()));
  utimesSync(path, at, at);
  expect([await withLock(path, () => 'done'), existsSync(path)]).toEqual(['done', false]);
});

it('does the work where no lock can be made', async () => {
  writeFileSync(path, '');
  expect(await withLock(join(path, 'lock'), () => 'done')).toBe('done');
});
