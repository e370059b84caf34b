import type { WireTime } from './envelope';
import type { QuotaReading } from './quota';

/** How often the server sends its state over an idle link, and checks that the host is still there. */
export const HEARTBEAT_MS = 30_000;
/** How often a service asks for it where upgrades are refused. */
export const POLL_MS = 15_000;

/** Why the server has closed a link. */
export const LINK_CLOSED = {
  restarting: 1012,
  /** The key, the address or the kill switch no longer allows it. The next request says which. */
  refused: 4003,
} as const;

/** What the server tells a host's service, over the link or as the answer to a poll. It holds no secret. */
export interface LinkState {
  type: 'state';
  /** Changes whenever a sync would bring this host something new. */
  revision: string;
  secure: boolean;
  /** False while a time-limited host has no access. */
  may_sync: boolean;
  chatgpt_usage: QuotaReading;
  server_time: WireTime;
}

/** `linked` has a WebSocket, `polling` asks in its place, and `offline` has done either before. */
export type ServiceState = 'linked' | 'polling' | 'offline';

export interface ServiceRemovedResponse {
  removed: true;
}
