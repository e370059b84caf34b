import { accessSync, constants, mkdtempSync, rmSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const MEMORY = '/dev/shm';
/** A container often has only 64 MB there. */
const ROOM_NEEDED = 2 ** 31;

function memoryHasRoom() {
  try {
    accessSync(MEMORY, constants.W_OK);
    const { bavail, bsize } = statfsSync(MEMORY);
    return bavail * bsize >= ROOM_NEEDED;
  } catch {
    return false;
  }
}

/** A folder that goes when this process does. It is in memory where there is room, and may not hold programs. */
export function memoryFolder() {
  const folder = mkdtempSync(join(memoryHasRoom() ? MEMORY : tmpdir(), 'codex-fleet-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}
