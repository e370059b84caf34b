import { isAhead, MINUTE } from '@codex-fleet/util/time';
import type { Host } from './host.entity';

export const PROVISIONING_MINUTES = 30;
const DEFAULT_MINUTES = 10;

type Window = Pick<Host, 'secure' | 'insecureEnabledUntil' | 'insecureWindowMinutes' | 'updatedAt'>;

/** An end that was set by a clock that was ahead does not hold. */
const endOf = (host: Window, now: number): number =>
  isAhead(host.updatedAt, now) ? 0 : (host.insecureEnabledUntil ?? 0);

/** An insecure host is served only while its window is open. */
export const isOpen = (host: Window, now: number): boolean => host.secure || endOf(host, now) > now;

/** The window's end after a call, or undefined if it stays. A call never brings the end nearer. */
export function endAfterCall(host: Window, now: number): number | undefined {
  const end = now + (host.insecureWindowMinutes ?? DEFAULT_MINUTES) * MINUTE;
  return !host.secure && end > (host.insecureEnabledUntil ?? Infinity) ? end : undefined;
}

/** An admin's "enable": the minutes go on the end of a window that is still open. */
export function opened(host: Window, now: number, minutes = host.insecureWindowMinutes ?? DEFAULT_MINUTES) {
  return {
    insecureWindowMinutes: minutes,
    insecureEnabledUntil: Math.max(now, endOf(host, now)) + minutes * MINUTE,
  };
}
