import { StartupError } from '@codex-fleet/backend/startup-error';
import { randomUUID } from 'node:crypto';
import {
  closeSync,
  existsSync,
  fsyncSync,
  linkSync,
  mkdirSync,
  openSync,
  readFileSync,
  rmSync,
  statfsSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';

function inDataDir<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw new StartupError(`DATA_DIR cannot be used: ${(error as Error).message}`);
  }
}

/** A new name in a folder survives a power cut only after this. */
export function syncToDisk(folder: string): void {
  const handle = openSync(folder, 'r');
  fsyncSync(handle);
  closeSync(handle);
}

/** Creates the file, for its owner only, unless it exists. It appears whole and on disk, or not at all. */
export function ensurePrivateFile(path: string, content: string): void {
  if (existsSync(path)) return;
  inDataDir(() => {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    const draft = `${path}.${randomUUID()}`;
    try {
      writeFileSync(draft, content, { mode: 0o600, flush: true });
      // Unlike a rename, a link never replaces a file that another server has just created.
      linkSync(draft, path);
    } catch (error) {
      if (!existsSync(path)) throw error;
    } finally {
      rmSync(draft, { force: true });
    }
    syncToDisk(dirname(path));
  });
}

export const readSecretFile = (path: string): string | undefined =>
  inDataDir(() => (existsSync(path) ? readFileSync(path, 'utf8').trim() : undefined));

/** Infinity if there is no such folder, which a server on MySQL may never need. */
export function freeMegabytes(folder: string): number {
  if (!existsSync(folder)) return Infinity;
  const { bavail, bsize } = statfsSync(folder);
  return Math.floor((bavail * bsize) / 1e6);
}
