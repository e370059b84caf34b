import { COMPRESSED_SUFFIX } from '@codex-fleet/util/compressed-file';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const DAY_MS = 24 * 60 * 60 * 1000;

export interface RolloutFile {
  /** Unique within a home, and kept when the file is archived or compressed. */
  name: string;
  path: string;
  /** On disk. */
  size: number;
  isCompressed: boolean;
  modifiedAt: number;
  /** When it came to this disk, which a copy cannot fake. 0 where the file system does not say. */
  bornAt: number;
}

function entriesOf(folder: string) {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'ELOOP'].includes(String((error as NodeJS.ErrnoException).code))) return [];
    throw error;
  }
}

export function rolloutsIn(folder: string, depth = 0): RolloutFile[] {
  return entriesOf(folder).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    const isCompressed = entry.name.endsWith(COMPRESSED_SUFFIX);
    const name = isCompressed ? entry.name.slice(0, -COMPRESSED_SUFFIX.length) : entry.name;
    // Codex is converting it, and the plain one is whole.
    if (isCompressed && existsSync(`${folder}/${name}`)) return [];
    if (!name.startsWith('rollout-') || !name.endsWith('.jsonl'))
      return entry.isFile() || depth > 3 ? [] : rolloutsIn(path, depth + 1);
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile()
      ? { name, path, size: stats.size, isCompressed, modifiedAt: stats.mtimeMs, bornAt: stats.birthtimeMs }
      : [];
  });
}

/** Every thread's log. */
export const listRollouts = (codexHome: string): RolloutFile[] =>
  ['sessions', 'archived_sessions'].flatMap((name) => rolloutsIn(join(codexHome, name)));

/** Those that are neither archived nor compressed. */
export const listSessions = (codexHome: string): RolloutFile[] =>
  rolloutsIn(join(codexHome, 'sessions')).filter(({ isCompressed }) => !isCompressed);

/** Those begun today, in any time zone. That is not all that have grown: a resumed thread appends to its first file. */
export function listTodaysRollouts(codexHome: string, now: number): RolloutFile[] {
  const days = [-1, 0, 1].map((offset) => new Date(now + offset * DAY_MS).toISOString().slice(0, 10));
  return days.flatMap((day) => rolloutsIn(join(codexHome, 'sessions', ...day.split('-'))));
}

/** The path of the rollout whose name ends in an id, if it is still there. */
export type FindRollout = (id: string) => string | undefined;

/** Lists the rollouts once, when it is first asked. */
export function rolloutFinder(codexHome: string): FindRollout {
  let rollouts: RolloutFile[] | undefined;
  return (id) => (rollouts ??= listRollouts(codexHome)).find(({ name }) => name.endsWith(`${id}.jsonl`))?.path;
}
