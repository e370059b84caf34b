type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

function encodingOf([first, second]: Uint8Array): Encoding {
  // Such files start with an ASCII character, so a zero byte beside it gives away unmarked UTF-16.
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return (first === 0xff && second === 0xfe) || second === 0 ? 'utf-16le' : 'utf-8';
}

function encode(text: string, encoding: Encoding): Buffer {
  return encoding === 'utf-16be' ? Buffer.from(text, 'utf-16le').swap16() : Buffer.from(text, encoding);
}

/**
 * Decodes text however an editor saved it: UTF-8 or UTF-16, with or without a byte-order mark.
 * Throws on bytes that are neither, because a guess could alter a credential.
 */
export function decodeText(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  if (encoding !== 'utf-16be') return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  return new TextDecoder('utf-16le', { fatal: true }).decode(Buffer.from(bytes).swap16());
}

/** Encodes text as `original` was, with its byte-order mark if it had one. */
export function encodeLike(original: Uint8Array, text: string): Buffer {
  const encoding = encodingOf(original);
  const mark = encode('\ufeff', encoding);
  return encode(mark.equals(original.subarray(0, mark.length)) ? `\ufeff${text}` : text, encoding);
}
