import { createHash } from 'node:crypto';

/** Not `crypto.hash`, which the first releases of Node 20 lack, and hosts may run those. */
export const sha256 = (data: string | Buffer): string => createHash('sha256').update(data).digest('hex');

export const SHA256_HEX = /^[0-9a-f]{64}$/i;
