import { sha256 } from '@codex-fleet/util/sha256';
import { backUp, readIfPresent, removeFile, writePrivately } from '../machine/files';

/**
 * Writes or removes a file whose whole content is the fleet's. If what is there is not what cdx last wrote,
 * it is saved first, and the path of that copy is returned.
 */
export function replaceOwnedFile(
  path: string,
  content: string | undefined,
  lastWrittenHash: unknown,
): string | undefined {
  const bytes = readIfPresent(path);
  if (content !== undefined && bytes?.equals(Buffer.from(content))) return undefined;
  const backup = bytes?.length && sha256(bytes) !== lastWrittenHash ? backUp(path, bytes) : undefined;
  if (content === undefined) removeFile(path);
  else writePrivately(path, content);
  return backup;
}
