import { hash } from 'node:crypto';

export const SHA256_HEX = /^[0-9a-f]{64}$/i;

export const sha256 = (data: string | Buffer): string => hash('sha256', data);
