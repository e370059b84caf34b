import type { HostRecord } from '@codex-fleet/contracts';

export const INSTALL_SERVICE = 'cdx service install';

/** How often a page that shows who is online asks again. */
export const WATCHING_PRESENCE = { refetchInterval: 3000 };

/** Ends a sentence about a change that reaches hosts. */
export const WHEN_HOSTS_FOLLOW = 'within seconds if they are online, and otherwise when they are back or next run cdx';

export const isOnline = ({ service }: Pick<HostRecord, 'service'>): boolean =>
  service === 'linked' || service === 'polling';
