import { isJsonObject, type JsonObject, objectOf, textOf } from '@codex-fleet/codex';
import type { QuotaCredits } from '@codex-fleet/contracts';
import { DAY, SECOND } from '@codex-fleet/service/time';

export interface Window {
  usedPercent: number;
  seconds: number;
  resetsAt: number;
}

/** What ChatGPT said at one moment. A plan may lack either window. */
export interface Reading {
  planType: string | null;
  allowed: boolean | null;
  limitReached: boolean | null;
  /** A day or less. */
  short: Window | null;
  long: Window | null;
  credits: QuotaCredits;
}

export interface DatedReading extends Reading {
  at: number;
}

export const WINDOW_KINDS = ['short', 'long'] as const;
export type WindowKind = (typeof WINDOW_KINDS)[number];

const MAX_SECONDS = 366 * 86_400;

const flagOf = (value: unknown): boolean | null => (typeof value === 'boolean' ? value : null);
const between = (min: number, max: number, value: unknown): number | undefined =>
  typeof value === 'number' && value >= min && value <= max ? value : undefined;
const figureOf = (value: unknown): string | null =>
  value === undefined || value === null
    ? null
    : (typeof value === 'string' ? value : JSON.stringify(value)).slice(0, 64);

function parseWindow(value: unknown, usualSeconds: number, now: number): Window | undefined {
  const fields = objectOf(value);
  const used = between(0, Infinity, fields.used_percent);
  if (used === undefined) return undefined;
  const seconds = Math.round(between(1, MAX_SECONDS, fields.limit_window_seconds) ?? usualSeconds);
  const resetAt = between(1, now / SECOND + MAX_SECONDS, fields.reset_at);
  // With no word of its reset, a window has still reset by the time its whole length has passed.
  const resetAfter = between(0, MAX_SECONDS, fields.reset_after_seconds) ?? seconds;
  return {
    usedPercent: Math.min(100, Math.round(used)),
    seconds,
    resetsAt: Math.round(resetAt ? resetAt * SECOND : now + resetAfter * SECOND),
  };
}

/** Windows are told apart by length, because a lone weekly one can arrive as `primary_window`. */
export function parseReading(body: JsonObject, now: number): Reading | undefined {
  const limits = objectOf(body.rate_limit);
  const credits = objectOf(body.credits);
  const planType = textOf(body.plan_type)?.slice(0, 64) ?? null;
  const windows = [parseWindow(limits.primary_window, 18_000, now), parseWindow(limits.secondary_window, 604_800, now)]
    .filter((window) => window !== undefined)
    .sort((a, b) => a.seconds - b.seconds);
  // A window that is there and cannot be read must not pass for a plan that has none.
  const offered = [limits.primary_window, limits.secondary_window].filter(isJsonObject).length;
  if (windows.length < offered || (planType === null && offered === 0)) return undefined;

  const [first = null, second = null] = windows;
  const isLoneLong = first !== null && second === null && first.seconds * SECOND > DAY;
  return {
    planType,
    allowed: flagOf(limits.allowed),
    limitReached: flagOf(limits.limit_reached),
    short: isLoneLong ? null : first,
    long: isLoneLong ? first : second,
    credits: {
      has_credits: flagOf(credits.has_credits),
      unlimited: flagOf(credits.unlimited),
      credit_balance: figureOf(credits.balance),
      approx_local_messages: figureOf(credits.approx_local_messages),
      approx_cloud_messages: figureOf(credits.approx_cloud_messages),
    },
  };
}

export const runningWindows = (reading: Reading | undefined, now: number): Window[] =>
  [reading?.short, reading?.long].flatMap((window) => (window && window.resetsAt > now ? window : []));

export const startOf = (window: Window): number => window.resetsAt - window.seconds * SECOND;

/** Whether an answer has lost a window that is still running. Only a change of plan takes one away. */
export function isIncomplete(reading: Reading, before: Reading | undefined, now: number): boolean {
  if (!before || (reading.planType !== null && reading.planType !== before.planType)) return false;
  const runs = (window: Window | null) => window !== null && window.resetsAt > now;
  // The short window may be missing on its own: ChatGPT sometimes sends just the weekly one.
  return reading.long === null && (runs(before.long) || (reading.short === null && runs(before.short)));
}
