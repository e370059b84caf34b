/**
 * Decodes text however an editor saved it: UTF-8 or UTF-16, with or without a byte-order mark.
 * Throws on bytes that are neither, because a guess could alter a credential.
 */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  // JSON and TOML start with an ASCII character, so a zero byte beside it gives away unmarked UTF-16.
  const bigEndian = (first === 0xfe && second === 0xff) || first === 0;
  const littleEndian = (first === 0xff && second === 0xfe) || second === 0;
  if (!bigEndian && !littleEndian) return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  return new TextDecoder('utf-16le', { fatal: true }).decode(bigEndian ? Buffer.from(bytes).swap16() : bytes);
}
