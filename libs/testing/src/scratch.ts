import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** Undoes a test's set-up in reverse order. Give `run` to `afterEach` or `afterAll`. */
export class Teardown {
  private readonly steps: (() => unknown)[] = [];

  add(step: () => unknown): void {
    this.steps.push(step);
  }

  readonly run = async (): Promise<void> => {
    for (const step of this.steps.splice(0).reverse()) await step();
  };
}

export function scratchDir(teardown: Teardown): string {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'codex-fleet-test-')));
  teardown.add(() => rmSync(dir, { recursive: true, force: true, maxRetries: 5 }));
  return dir;
}

/** Polls until `probe` gives something truthy, and returns that. */
export async function waitFor<Value>(what: string, probe: () => Value | Promise<Value>): Promise<NonNullable<Value>> {
  const deadline = performance.now() + 40_000;
  while (performance.now() < deadline) {
    const value = await probe();
    if (value) return value;
    await sleep(20);
  }
  throw new Error(`Gave up waiting for ${what}`);
}
