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
    return statSync(folder, { throwIfNoEntry: false }) ? readdirSync(folder, { withFileTypes: true }) : [];
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'ELOOP'].includes(String((error as NodeJS.ErrnoException).code))) return [];
    throw error;
  }
}

const plainNameOf = (name: string): string =>
  name.endsWith(COMPRESSED_SUFFIX) ? name.slice(0, -COMPRESSED_SUFFIX.length) : name;

export const isRolloutName = (name: string): boolean =>
  name.startsWith('rollout-') && plainNameOf(name).endsWith('.jsonl');

/** Undefined if it is gone. */
export function rolloutAt(folder: string, fileName: string): RolloutFile | undefined {
  const [path, name] = [`${folder}/${fileName}`, plainNameOf(fileName)];
  const isCompressed = name !== fileName;
  // Codex is converting it, and the plain one is whole.
  if (isCompressed && existsSync(`${folder}/${name}`)) return undefined;
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats?.isFile()
    ? { name, path, size: stats.size, isCompressed, modifiedAt: stats.mtimeMs, bornAt: stats.birthtimeMs }
    : undefined;
}

export function rolloutsIn(folder: string, depth = 0): RolloutFile[] {
  return entriesOf(folder).flatMap((entry) => {
    if (isRolloutName(entry.name)) return rolloutAt(folder, entry.name) ?? [];
    return entry.isFile() || depth > 3 ? [] : rolloutsIn(`${folder}/${entry.name}`, depth + 1);
  });
}

/** That folder, and all beneath it in which a rollout would be found. */
export const rolloutFoldersIn = (folder: string, depth = 0): string[] => [
  folder,
  ...entriesOf(folder).flatMap((entry) =>
    entry.isFile() || isRolloutName(entry.name) || depth > 3
      ? []
      : rolloutFoldersIn(`${folder}/${entry.name}`, depth + 1),
  ),
];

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
