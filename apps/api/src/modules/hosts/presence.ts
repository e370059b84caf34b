import { HEARTBEAT_MS, type ServiceState } from '@codex-fleet/contracts';
import { DAY, isWithinLifetime, latestExpiry } from '@codex-fleet/util/time';
import { Between } from 'typeorm';
import type { Host } from './host.entity';

/** So long after a server has died do its hosts still seem online. */
export const ONLINE_FOR = 3 * HEARTBEAT_MS;

/** The values of `onlineUntil` at which a host is online. */
export const whileOnline = (now: number) => Between(now + 1, latestExpiry(ONLINE_FOR, now));

export function serviceStateOf({ onlineUntil, linkedTo }: Host, now: number): ServiceState | null {
  if (onlineUntil === null) return null;
  if (!isWithinLifetime(onlineUntil, ONLINE_FOR, now)) return 'offline';
  return linkedTo === null ? 'polling' : 'linked';
}

/** A token that a host is given now is about to end in its last two days, or the last fifth of a shorter life. */
export const tokenTimesOf = (expiresAt: number | null, now: number) => ({
  tokenExpiresAt: expiresAt,
  tokenWarningAt: expiresAt && Math.round(expiresAt - Math.min(2 * DAY, Math.max(0, expiresAt - now) / 5)),
});
