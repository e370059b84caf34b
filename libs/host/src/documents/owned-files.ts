import { textOf } from '@codex-fleet/util/json';
import { sha256 } from '@codex-fleet/util/sha256';
import { lstatSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import { backUp, backupsOf, leadsOutOf, readIfPresent, removeFile, writePrivately } from '../machine/files';

/** What cdx remembers of a file whose whole content is the fleet's. */
export interface Ownership {
  /** The hash of what it last wrote there. */
  written?: string;
  /** The name of the backup of what was there before. Null if nothing was, and absent if 0.1.0 wrote the file first. */
  original?: string | null;
}

export const originalIn = (saved: unknown): Ownership['original'] => (saved === null ? null : textOf(saved));

/** Writes and removes such files. Text that cdx did not write is saved first, and outside CODEX_HOME is not touched. */
export class OwnedFiles {
  constructor(private readonly codexHome: string) {}

  leadsOutside(path: string): boolean {
    return leadsOutOf(this.codexHome, path);
  }

  isLinked(path: string): boolean {
    return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() || this.leadsOutside(path);
  }

  /** Whether it holds text of the user's that lies outside. */
  isOffLimits(path: string, ownership: Ownership): boolean {
    return this.usersText(path, ownership) !== undefined && this.leadsOutside(path);
  }

  /** Returns the backup, if it made one. */
  write(path: string, content: string, ownership: Ownership): string | undefined {
    if (readIfPresent(path)?.equals(Buffer.from(content))) return undefined;
    const backup = this.saveUsersText(path, ownership);
    writePrivately(path, content);
    return backup;
  }

  /** Puts back what was there before, if anything was. */
  remove(path: string, ownership: Ownership): { backup?: string; isRestored: boolean } {
    const { original } = ownership;
    const earlier = backupsOf(path).find((copy) => original === undefined || basename(copy) === original);
    const bytes = earlier === undefined ? undefined : readIfPresent(earlier);
    const backup = this.saveUsersText(path, ownership);
    if (bytes) writePrivately(path, bytes);
    else removeFile(path);
    if (earlier !== undefined && earlier !== backup) rmSync(earlier, { force: true });
    return { backup, isRestored: bytes !== undefined };
  }

  private usersText(path: string, { written }: Ownership): Buffer | undefined {
    const bytes = readIfPresent(path);
    return bytes?.length && sha256(bytes) !== written ? bytes : undefined;
  }

  private saveUsersText(path: string, ownership: Ownership): string | undefined {
    if (this.isOffLimits(path, ownership))
      throw new Error(`${path} leads to text of your own outside ${this.codexHome}, which cdx leaves alone`);
    const bytes = this.usersText(path, ownership);
    return bytes && backUp(path, bytes);
  }
}
