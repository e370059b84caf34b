import { closeSync, openSync, readSync } from 'node:fs';
import { COMPRESSED_SUFFIX, decompressing, type ReadAt } from './compressed-file';

const MAX_LINE_BYTES = 1024 * 1024;
const NEWLINE = 0x0a;

export interface Line {
  /** Valid only until the next line is read. Empty for a line that is too long to hold. */
  bytes: Buffer;
  /** Where the next line starts. */
  end: number;
}

/**
 * The finished lines from `offset` on, in fixed memory. A last line that is still being written is left for later,
 * unless `takesUnfinished`. In a compressed file, offsets are those of its text.
 */
export function* readLines(
  path: string,
  offset: number,
  maxLineBytes = MAX_LINE_BYTES,
  takesUnfinished = false,
): Generator<Line> {
  const buffer = Buffer.allocUnsafe(maxLineBytes + 1);
  const file = openSync(path, 'r');
  const readAt: ReadAt = path.endsWith(COMPRESSED_SUFFIX)
    ? decompressing(file)
    : (into, at) => readSync(file, into, 0, into.length, at);
  try {
    let position = offset;
    let insideLongLine = false;
    for (;;) {
      const chunk = buffer.subarray(0, readAt(buffer, position));
      let start = 0;
      for (let newline = chunk.indexOf(NEWLINE); newline >= 0; newline = chunk.indexOf(NEWLINE, start)) {
        yield { bytes: chunk.subarray(insideLongLine ? newline : start, newline), end: position + newline + 1 };
        insideLongLine = false;
        start = newline + 1;
      }
      if (chunk.length < buffer.length) {
        if (takesUnfinished && !insideLongLine) yield { bytes: chunk.subarray(start), end: position + chunk.length };
        return;
      }
      insideLongLine = start === 0;
      position += insideLongLine ? chunk.length : start;
    }
  } finally {
    closeSync(file);
  }
}
