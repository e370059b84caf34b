const NEWLINE = 0x0a;

/**
 * A listener for a stream's chunks. It splits on the newline byte alone, where `readline` also splits on a
 * carriage return, and on newer Nodes on U+2028, which JSON may hold unescaped.
 * @param onLine is given undefined for a line of more than `maxBytes`, which is never held whole
 */
export function splitLines(maxBytes: number, onLine: (line: string | undefined) => void): (chunk: Buffer) => void {
  let pieces: Buffer[] = [];
  let size = 0;
  const hold = (piece: Buffer) => {
    size += piece.length;
    if (size > maxBytes) pieces = [];
    else pieces.push(piece);
  };
  return (chunk) => {
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, start)) {
      hold(chunk.subarray(start, end));
      const line = size > maxBytes ? undefined : Buffer.concat(pieces).toString();
      [pieces, size, start] = [[], 0, end + 1];
      onLine(line);
    }
    if (start < chunk.length) hold(chunk.subarray(start));
  };
}
