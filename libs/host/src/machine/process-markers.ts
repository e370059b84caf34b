import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { namesIn, readIfPresent, unlinkIfPresent } from './files';
import { isRecent } from './state-file';

/** A process id may be used again, so a mark that is not renewed stops counting. */
const STALE_AFTER_MS = 60_000;

/** In a container with no init, nothing clears away a process that has ended. */
const isZombie = (pid: number): boolean => /\) Z [^)]*$/.test(readIfPresent(`/proc/${pid}/stat`)?.toString() ?? '');

export function isAlive(pid: number): boolean {
  try {
    if (!(pid > 0)) return false;
    process.kill(pid, 0);
    return !isZombie(pid);
  } catch {
    return false;
  }
}

/** Which processes are using something: a folder with an empty file for each. */
export class ProcessMarkers {
  private readonly mark: string;

  constructor(private readonly folder: string) {
    this.mark = join(folder, String(process.pid));
  }

  /** Call it again every few seconds. It never throws, since a run matters more than its mark. */
  enter(): void {
    try {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      writeFileSync(this.mark, '');
    } catch {
      // Others then take this process for gone.
    }
  }

  leave(): void {
    try {
      unlinkIfPresent(this.mark);
    } catch {
      // The mark counts for nothing once this process has ended.
    }
  }

  hasOthers(): boolean {
    const others = namesIn(this.folder).filter((name) => name !== String(process.pid));
    return others.some((name) => {
      const mark = join(this.folder, name);
      if (isAlive(Number(name)) && isRecent(statSync(mark, { throwIfNoEntry: false })?.mtimeMs, STALE_AFTER_MS))
        return true;
      unlinkIfPresent(mark);
      return false;
    });
  }
}
