import type { WireTime } from '@codex-fleet/contracts';

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const twoDigits = (number: number): string => (number < 10 ? `0${number}` : String(number));

// Not toISOString, which takes ten times as long. An answer to a host holds many of these.
function dayOf(date: Date): string {
  const year = date.getUTCFullYear();
  if (Number.isNaN(year)) throw new RangeError('Invalid time value');
  return `${String(year).padStart(4, '0')}-${twoDigits(date.getUTCMonth() + 1)}-${twoDigits(date.getUTCDate())}`;
}

export function wireTime(millis: number): WireTime;
export function wireTime(millis: number | null): WireTime | null;
export function wireTime(millis: number | null): WireTime | null {
  if (millis === null) return null;
  const date = new Date(millis);
  return `${dayOf(date)}T${twoDigits(date.getUTCHours())}:${twoDigits(date.getUTCMinutes())}:${twoDigits(date.getUTCSeconds())}+00:00`;
}

/** `YYYY-MM-DD`, which sorts as text. */
export const utcDay = (millis: number): string => dayOf(new Date(millis));

export const firstDayOfMonth = (millis: number): string => `${utcDay(millis).slice(0, 8)}01`;

/** Clocks that are kept right still differ by this much. */
export const CLOCK_SLACK = 5 * MINUTE;

/** Whether a time that should be in the past is from a clock that was ahead of ours. */
export const isAhead = (time: number, now: number): boolean => time > now + CLOCK_SLACK;

/** Whether a pause that began then still lasts. One that began in the future does not. */
export const isWithin = (beganAt: number, length: number, now: number): boolean =>
  now < beganAt + length && !isAhead(beganAt, now);

/** An expiry beyond this was set by a clock that was ahead, and is not believed. */
export const latestExpiry = (lifetime: number, now: number): number => now + lifetime + CLOCK_SLACK;

export const isWithinLifetime = (expiresAt: number, lifetime: number, now: number): boolean =>
  isWithin(expiresAt - lifetime, lifetime, now);
