export type * from '@codex-fleet/contracts/gateway';
export { CodexClient } from './codex-client';
export { type ClientOptions, CodexClientError } from './connection';
export type { StreamedEvent, StreamOptions } from './stream-events';
