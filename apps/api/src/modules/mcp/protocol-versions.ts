import { objectOf } from '@codex-fleet/util/json';
import { PROTOCOL_VERSION_META_KEY, SUPPORTED_PROTOCOL_VERSIONS } from '@modelcontextprotocol/server';

/** For a caller that names no version. It is the only one with batches. */
const DEFAULT_VERSION = '2025-03-26';
/** It has no `initialize`: each request names it. The SDK does not export it. */
const PER_REQUEST_VERSION = '2026-07-28';

export const HANDSHAKE_VERSIONS = SUPPORTED_PROTOCOL_VERSIONS.filter((version) => version >= DEFAULT_VERSION);
export const ALL_VERSIONS = [PER_REQUEST_VERSION, ...HANDSHAKE_VERSIONS];

/** What `initialize` answers. The SDK would offer its latest to a client that is too old for any of them. */
export const agreedVersion = (asked: unknown): string =>
  HANDSHAKE_VERSIONS.find((version) => version === asked) ?? DEFAULT_VERSION;

export type Dialect = 'batches' | 'single' | 'per request' | 'unsupported';

/** By which rules a body is answered, given its MCP-Protocol-Version header. */
export function dialectOf(header: string | undefined, body: unknown): Dialect {
  const { method, params } = objectOf(body);
  // No version is agreed yet, so whatever the header says is only a wish.
  if (method === 'initialize') return 'single';
  if (header === PER_REQUEST_VERSION) return 'per request';
  if (header !== undefined && !SUPPORTED_PROTOCOL_VERSIONS.includes(header)) return 'unsupported';
  // The SDK then refuses it, because the header does not say the same.
  if (PROTOCOL_VERSION_META_KEY in objectOf(objectOf(params)._meta)) return 'per request';
  return (header ?? DEFAULT_VERSION) > DEFAULT_VERSION ? 'single' : 'batches';
}
