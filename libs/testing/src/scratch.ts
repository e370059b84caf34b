import { mkdtempSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { rm } from 'node:fs/promises';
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
    // A step that fails must not leave the later ones' servers running.
    const failures: unknown[] = [];
    for (const step of this.steps.splice(0).reverse()) {
      try {
        await step();
      } catch (error) {
        failures.push(error);
      }
    }
    if (failures.length > 0) throw failures[0];
  };
}

export function scratchDir(teardown: Teardown, parent = tmpdir()): string {
  const dir = realpathSync(mkdtempSync(join(parent, 'codex-fleet-test-')));
  // A killed server's Codex may write for a moment longer. On a retry `rm` looks for new files, and `rmSync` does not.
  teardown.add(() => rm(dir, { recursive: true, force: true, maxRetries: 10 }));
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
      // On a disk with little room, the runner's auth.json is a link.
      const bytes = entry.isFile() || entry.name === 'auth.json' ? readFileSync(path) : undefined;
      return texts.some((text) => bytes?.includes(text)) ? [path] : [];
    } catch (error) {
      // A running Codex may remove a file at any moment.
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return [];
      throw error;
    }
  });
}
