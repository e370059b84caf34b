import { mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from 'node:fs';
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

export function scratchDir(teardown: Teardown, parent = tmpdir()): string {
  const dir = realpathSync(mkdtempSync(join(parent, 'codex-fleet-test-')));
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

/** The files under a folder that hold any of these texts. */
export function filesHolding(folder: string, texts: string[]): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    try {
      if (entry.isDirectory()) return filesHolding(path, texts);
      const bytes = entry.isFile() ? readFileSync(path) : undefined;
      return texts.some((text) => bytes?.includes(text)) ? [path] : [];
    } catch (error) {
      // A running Codex may remove a file at any moment.
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return [];
      throw error;
    }
  });
}
