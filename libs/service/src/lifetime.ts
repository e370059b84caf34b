import { MINUTE } from './time';

/** How far two sound clocks may differ. */
export const CLOCK_SLACK = 5 * MINUTE;

/** An expiry beyond this was set by a clock that was ahead, and is not believed. */
export const latestExpiry = (lifetime: number, now: number): number => now + lifetime + CLOCK_SLACK;

export const isWithinLifetime = (expiresAt: number, lifetime: number, now: number): boolean =>
  now < expiresAt && expiresAt <= latestExpiry(lifetime, now);
