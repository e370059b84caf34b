import { chmodSync, existsSync, mkdirSync, readdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { removeMemoryFolder } from './memory-folder';

const HEARTBEAT_MS = 5000;
const ABANDONED_AFTER_MS = 60_000;

/** Codex gets a new home for each task, for its owner only, so that no login outlasts the task in some file of Codex's. */
export class Homes {
  private readonly inUse = new Set<string>();

  constructor(private readonly root: string) {}

  pathOf(name: string): string {
    return join(this.root, name);
  }

  /** Makes the home afresh, and leaves it in place afterwards. */
  async use<Result>(name: string, task: (home: string) => Promise<Result>): Promise<Result> {
    const home = this.pathOf(name);
    this.remove(name);
    mkdirSync(home, { recursive: true, mode: 0o700 });
    chmodSync(this.root, 0o700);
    // Servers may share a data folder, and this is how they tell a home in use from one that a crash left.
    const heartbeat = setInterval(() => touch(home), HEARTBEAT_MS);
    this.inUse.add(name);
    try {
      return await task(home);
    } finally {
      this.inUse.delete(name);
      clearInterval(heartbeat);
    }
  }

  remove(name: string): void {
    // Where the folder is unusable there is no home, and that trouble is for `use` to report.
    if (!existsSync(this.pathOf(name))) return;
    removeMemoryFolder(this.pathOf(name));
    rmSync(this.pathOf(name), { recursive: true, force: true, maxRetries: 3 });
  }

  abandoned(): { name: string; idleMs: number }[] {
    if (!existsSync(this.root)) return [];
    const lastUsed = (name: string) => statSync(this.pathOf(name), { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    return readdirSync(this.root)
      .filter((name) => !this.inUse.has(name))
      .map((name) => ({ name, idleMs: Date.now() - lastUsed(name) }))
      .filter(({ idleMs }) => Math.abs(idleMs) > ABANDONED_AFTER_MS);
  }
}

function touch(path: string): void {
  try {
    utimesSync(path, new Date(), new Date());
  } catch {
    // Another server has collected its result and removed it.
  }
}
