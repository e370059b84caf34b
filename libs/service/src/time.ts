import type { WireTime } from '@codex-fleet/contracts';

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export function wireTime(millis: number): WireTime;
export function wireTime(millis: number | null): WireTime | null;
export function wireTime(millis: number | null): WireTime | null {
  return millis === null ? null : `${new Date(millis).toISOString().slice(0, 19)}+00:00`;
}

/** `YYYY-MM-DD`, which sorts as text. */
export const utcDay = (millis: number): string => new Date(millis).toISOString().slice(0, 10);

export const firstDayOfMonth = (millis: number): string => `${utcDay(millis).slice(0, 8)}01`;
