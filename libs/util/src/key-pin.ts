import { createHash, type KeyObject } from 'node:crypto';

export const KEY_PIN = /^sha256\/\/[A-Za-z0-9+/]{43}=$/;

/** As curl's `--pinnedpubkey` takes it. */
export const pinOf = (publicKey: KeyObject): string =>
  `sha256//${createHash('sha256')
    .update(publicKey.export({ type: 'spki', format: 'der' }))
    .digest('base64')}`;
