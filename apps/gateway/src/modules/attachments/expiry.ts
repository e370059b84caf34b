import { CLOCK_SLACK } from '@codex-fleet/util/time';
import { stat, utimes } from 'node:fs/promises';

const isInTheFuture = (time: number): boolean => time > Date.now() + CLOCK_SLACK;

export const touch = (path: string): Promise<void> => utimes(path, new Date(Date.now()), new Date(Date.now()));

/**
 * When an attachment's age begins, which is its file's date. If that is in the future, its folder's date records when
 * this was first seen. The file keeps its own, because it may be the clock that is behind now.
 */
export async function keptSince(folder: string, fileDate: number): Promise<number> {
  if (!isInTheFuture(fileDate)) return fileDate;
  const { mtimeMs } = await stat(folder);
  if (!isInTheFuture(mtimeMs)) return mtimeMs;
  await touch(folder);
  return Date.now();
}
