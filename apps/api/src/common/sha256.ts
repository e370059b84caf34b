export { sha256 } from '@codex-fleet/codex';

export const SHA256_HEX = /^[0-9a-f]{64}$/i;
