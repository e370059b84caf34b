import { Decompress } from 'fzstd';
import { readSync } from 'node:fs';

/** Small, because all that one piece expands to is held at once. */
const PIECE_BYTES = 8 * 1024;

export const COMPRESSED_SUFFIX = '.zst';

/** Fills the buffer from a position in a file, and returns how many bytes there were. */
export type ReadAt = (buffer: Buffer, position: number) => number;

/** Reads a Zstandard file as the text that it holds. No read may start before the one before it. */
export function decompressing(file: number): ReadAt {
  let held: Uint8Array[] = [];
  let [heldFrom, heldUntil, isAtEnd] = [0, 0, false];
  const stream = new Decompress((chunk) => {
    held.push(chunk);
    heldUntil += chunk.length;
  });

  return (buffer, position) => {
    while (!isAtEnd && heldUntil < position + buffer.length) {
      if (heldUntil <= position) [held, heldFrom] = [[], heldUntil];
      const piece = new Uint8Array(PIECE_BYTES);
      const length = readSync(file, piece);
      isAtEnd = length === 0;
      stream.push(piece.subarray(0, length), isAtEnd);
    }
    const rest = Buffer.concat(held).subarray(position - heldFrom);
    [held, heldFrom] = [[rest], heldUntil - rest.length];
    return rest.copy(buffer);
  };
}
