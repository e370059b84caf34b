import { authJsonPath } from '@codex-fleet/codex';
import {
  accessSync,
  constants,
  lstatSync,
  mkdtempSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmSync,
  statfsSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';

// Codex writes new tokens to a new file, and forgets them if the disk is full just then. Where that could happen,
// auth.json is a link to a folder in memory. That outlasts the server but not the machine, so it is only the second choice.

const IN_MEMORY = '/dev/shm';
const PREFIX = join(IN_MEMORY, 'codex-fleet-refresh-');
/** More than anything is likely to write during one refresh. */
const ENOUGH_FREE_BYTES = 1e9;

function freeBytes(folder: string): number {
  try {
    accessSync(folder, constants.W_OK);
    const { bavail, bsize } = statfsSync(folder);
    return bavail * bsize;
  } catch {
    return 0;
  }
}

/** Call it before the home has an auth.json. */
export function useMemoryFolderIfNeeded(home: string): void {
  if (freeBytes(home) >= ENOUGH_FREE_BYTES || freeBytes(IN_MEMORY) < 1e6) return;
  const folder = mkdtempSync(PREFIX);
  try {
    symlinkSync(authJsonPath(folder), authJsonPath(home));
  } catch (error) {
    rmSync(folder, { recursive: true });
    throw error;
  }
}

function sparePlaceOf(home: string): string | undefined {
  const link = authJsonPath(home);
  const statsOf = (path: string) => lstatSync(path, { throwIfNoEntry: false });
  const folder = statsOf(home)?.isDirectory() && statsOf(link)?.isSymbolicLink() ? dirname(readlinkSync(link)) : '';
  return folder.startsWith(PREFIX) && dirname(folder) === IN_MEMORY ? folder : undefined;
}

const remove = (folder: string): void => rmSync(folder, { recursive: true, force: true, maxRetries: 3 });

export function removeMemoryFolder(home: string): void {
  const folder = sparePlaceOf(home);
  if (folder) remove(folder);
}

/** For a result that Codex has written. While the disk is full it stays where it is. */
export function moveToDisk(home: string): void {
  const folder = sparePlaceOf(home);
  if (!folder) return;
  const draft = join(home, 'result.json');
  try {
    writeFileSync(draft, readFileSync(authJsonPath(folder)), { mode: 0o600, flush: true });
    renameSync(draft, authJsonPath(home));
  } catch {
    return;
  }
  remove(folder);
}
