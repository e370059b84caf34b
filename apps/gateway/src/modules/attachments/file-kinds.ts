import { extname } from 'node:path';

const MAX_NAME_BYTES = 200;
const MAX_EXTENSION_LENGTH = 16;
export const SIGNATURE_BYTES = 12;

/** PNG, JPEG, GIF or WebP, which are what a model can see. It goes by the first bytes, since names mislead. */
export const isImage = (start: Buffer): boolean =>
  /^(89504e470d0a1a0a|ffd8ff|474946383[79]61|52494646.{8}57454250)/.test(start.toString('hex'));

/** One name that stays in its folder and on its line of a prompt, and keeps its extension. */
export function safeFileName(given: string): string {
  const name = (given.split(/[/\\]/).at(-1) ?? '').replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, '_').trim();
  if (/^\.*$/.test(name)) return 'attachment';
  if (Buffer.byteLength(name) <= MAX_NAME_BYTES) return name;
  const extension = extname(name).length <= MAX_EXTENSION_LENGTH ? extname(name) : '';
  const { read } = new TextEncoder().encodeInto(name, new Uint8Array(MAX_NAME_BYTES - Buffer.byteLength(extension)));
  return name.slice(0, read) + extension;
}
