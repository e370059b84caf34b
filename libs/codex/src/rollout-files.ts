import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';

export interface RolloutFile {
  /** Unique within a home, and kept when archiving moves the file. */
  name: string;
  path: string;
  size: number;
  modifiedAt: number;
}

/** Every thread's log. A resumed thread appends to its first file, so no date folder can be passed over. */
export function listRollouts(codexHome: string): RolloutFile[] {
  return ['sessions', 'archived_sessions']
    .map((name) => join(codexHome, name))
    .filter((folder) => existsSync(folder))
    .flatMap((folder) =>
      readdirSync(folder, { recursive: true, encoding: 'utf8' }).flatMap((relativePath) => {
        const name = basename(relativePath);
        if (!name.startsWith('rollout-') || !name.endsWith('.jsonl')) return [];
        const path = join(folder, relativePath);
        const stats = statSync(path, { throwIfNoEntry: false });
        return stats?.isFile() ? { name, path, size: stats.size, modifiedAt: stats.mtimeMs } : [];
      }),
    );
}
