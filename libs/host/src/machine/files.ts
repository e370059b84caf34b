import { sha256 } from '@codex-fleet/util/sha256';
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';

const MAX_LINK_HOPS = 40;

function unlessMissing<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

/** Asked first, because a launch looks for a dozen files that are seldom there, and an error costs ten times as much. */
const isPresent = (path: string): boolean => statSync(path, { throwIfNoEntry: false }) !== undefined;

export const readIfPresent = (path: string): Buffer | undefined =>
  isPresent(path) ? unlessMissing(() => readFileSync(path)) : undefined;

export const namesIn = (folder: string): string[] =>
  (isPresent(folder) && unlessMissing(() => readdirSync(folder))) || [];

/** Not `rmSync`, whose code takes a launch a millisecond to load. */
export const unlinkIfPresent = (path: string): void => unlessMissing(() => unlinkSync(path));

/** Changes whenever the file is written, replaced or removed. */
export function fileStampOf(path: string): string {
  try {
    const { ino, mtimeMs, size } = statSync(path);
    return `${ino} ${mtimeMs} ${size}`;
  } catch {
    return 'missing';
  }
}

/** Where a path leads, even if nothing is there yet. */
export function followLinks(path: string): string {
  for (let hops = 0; hops < MAX_LINK_HOPS; hops++) {
    if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
    path = resolve(realpathSync(dirname(path)), readlinkSync(path));
  }
  throw new Error(`${path} is a loop of links`);
}

/** With every link on the way resolved, even if nothing is there yet. */
export function realPathOf(path: string): string {
  const target = followLinks(path);
  return unlessMissing(() => realpathSync(target)) ?? join(realPathOf(dirname(target)), basename(target));
}

/** Whether links lead from this path out of the folder, to what may be another tool's file. */
export const leadsOutOf = (folder: string, path: string): boolean =>
  !realPathOf(path).startsWith(join(realPathOf(folder), sep));

function replaceFile(target: string, content: string | Buffer): void {
  const draft = join(dirname(target), `.cdx-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  if (!existsSync(dirname(target))) mkdirSync(realPathOf(dirname(target)), { recursive: true, mode: 0o700 });
  try {
    writeFileSync(draft, content, { mode: 0o600, flag: 'wx', flush: true });
    renameSync(draft, target);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    throw error;
  }
}

/** Readers see the old content or the new, never a part. The file is for its owner only, and a link stays a link. */
export function writePrivately(path: string, content: string | Buffer): void {
  const target = followLinks(path);
  try {
    // A cdx on another machine that shares the home may take the draft for a leftover.
    if (!unlessMissing(() => (replaceFile(target, content), true))) replaceFile(target, content);
  } catch (error) {
    throw Object.assign(error as Error, { path: target === path ? path : `${target}, which ${path} leads to,` });
  }
}

const backupPrefixOf = (path: string): string => `${basename(path).slice(0, 200)}.saved-`;

/** The copies that `backUp` has made, oldest first. */
export const backupsOf = (path: string): string[] =>
  namesIn(dirname(path))
    .filter((name) => name.startsWith(backupPrefixOf(path)))
    .map((name) => join(dirname(path), name))
    .sort((a, b) => statSync(a).mtimeMs - statSync(b).mtimeMs);

/** Saves the bytes beside the file, named after their content, so that concurrent runs make one copy and none replaces another. */
export function backUp(path: string, bytes: Buffer): string {
  const copy = join(dirname(path), backupPrefixOf(path) + sha256(bytes).slice(0, 12));
  writePrivately(copy, bytes);
  return copy;
}

/** Removes what a link leads to, so that the link serves again for the next write. */
export const removeFile = (path: string): void => rmSync(followLinks(path), { force: true });
