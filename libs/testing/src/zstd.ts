const BLOCK_BYTES = 128 * 1024;

/** A Zstandard frame of stored blocks. As in a stream, its head does not say how long the text is. */
export function zstd(input: Buffer): Buffer {
  const parts: Buffer[] = [Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0x00, 0x38])];
  for (let from = 0; from < input.length; from += BLOCK_BYTES) {
    const block = input.subarray(from, from + BLOCK_BYTES);
    const head = Buffer.alloc(3);
    head.writeUIntLE((block.length << 3) | Number(from + BLOCK_BYTES >= input.length), 0, 3);
    parts.push(head, block);
  }
  return Buffer.concat(parts);
}
