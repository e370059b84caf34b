import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { readIfPresent, unlinkIfPresent } from './files';
import { isAlive } from './process-markers';
import { isRecent } from './state-file';

const POLL_MS = 15;
/** Far longer than any work under a lock takes. By then its holder's id may be another process's. */
const STALE_AFTER_MS = 10_000;

/** `unlockable`: nothing can be written there, which the work itself will say. */
function tryToTake(path: string): 'taken' | 'held' | 'unlockable' {
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    writeFileSync(path, String(process.pid), { flag: 'wx' });
    return 'taken';
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    // A full disk lets the file be made but not written, and the next run would wait for it.
    if (syscall === 'write') unlinkIfPresent(path);
    return code === 'EEXIST' && syscall === 'open' ? 'held' : 'unlockable';
  }
}

function isAbandoned(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  // It is empty for a moment after it is made.
  const holder = Number(readIfPresent(path)?.toString());
  return stats !== undefined && (!isRecent(stats.mtimeMs, STALE_AFTER_MS) || (holder > 0 && !isAlive(holder)));
}

/** Runs the work while no other process, and no other call in this one, holds the lock at this path. */
export async function withLock<Result>(path: string, work: () => Result | Promise<Result>): Promise<Result> {
  let outcome;
  while ((outcome = tryToTake(path)) === 'held') {
    try {
      if (isAbandoned(path)) unlinkIfPresent(path);
    } catch {
      break;
    }
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
  try {
    return await work();
  } finally {
    if (outcome === 'taken') unlinkIfPresent(path);
  }
}
