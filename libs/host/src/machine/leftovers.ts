import { lstatSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { namesIn } from './files';
import { isAlive } from './process-markers';
import { isRecent } from './state-file';

/** A draft of a file or of cdx itself, the installer's download, and the home of a sign-in. Each names its process. */
const TEMPORARY = /^(?:\.cdx-(\d+)(?:-\w*)?\.tmp|(?:\.cdx-download|cdx-login)-(\d+)-\w{6})$/;
/** After this long, a process of that id is another one. */
const LONGEST_USE_MS = 60 * 60_000;

function removeIn(folder: string): void {
  for (const name of namesIn(folder)) {
    const [match, draftPid, otherPid] = TEMPORARY.exec(name) ?? [];
    const stats = match && lstatSync(join(folder, name), { throwIfNoEntry: false });
    if (!stats || stats.uid !== process.getuid?.()) continue;
    const pid = Number(draftPid ?? otherPid);
    // In a container, each run may get the id that the killed one had.
    const mayBeRunning = pid !== process.pid && isAlive(pid);
    if (!mayBeRunning || !isRecent(stats.mtimeMs, LONGEST_USE_MS))
      rmSync(join(folder, name), { recursive: true, force: true });
  }
}

/** Removes what a killed cdx has left, which may hold a token or the host's key. Call it before this one writes anything. */
export function removeLeftovers(folders: string[]): void {
  for (const folder of new Set(folders)) {
    try {
      removeIn(folder);
    } catch {
      // A folder that cannot be changed says so when cdx comes to write in it.
    }
  }
}
