import type { QuotaCredits } from '@codex-fleet/contracts';
import { isJsonObject, type JsonObject, objectOf, textOf } from '@codex-fleet/util/json';
import { DAY, SECOND } from '@codex-fleet/util/time';

export interface Window {
  usedPercent: number;
  seconds: number;
  resetsAt: number;
}

/** The plan's, or one model's own. It may lack either window. */
export interface Allowance {
  allowed: boolean | null;
  limitReached: boolean | null;
  /** A day or less. */
  short: Window | null;
  long: Window | null;
}

export interface Budget {
  usedPercent: number;
  used: string | null;
  limit: string | null;
  resetsAt: number | null;
}

/** What ChatGPT said at one moment. */
export interface Reading extends Allowance {
  planType: string | null;
  credits: QuotaCredits;
  /** The monthly spend limit. This and `models` are left out when there is none, as in all that 0.1.0 stored. */
  budget?: Budget;
  models?: (Allowance & { model: string })[];
}

export interface DatedReading extends Reading {
  at: number;
}

export const WINDOW_KINDS = ['short', 'long'] as const;
export type WindowKind = (typeof WINDOW_KINDS)[number];

const MAX_SECONDS = 366 * 86_400;
/** Every host is sent them all, at every call. */
const MAX_MODELS = 16;

const flagOf = (value: unknown): boolean | null => (typeof value === 'boolean' ? value : null);
const between = (min: number, max: number, value: unknown): number | undefined =>
  typeof value === 'number' && value >= min && value <= max ? value : undefined;
const figureOf = (value: unknown): string | null =>
  value === undefined || value === null
    ? null
    : (typeof value === 'string' ? value : JSON.stringify(value)).slice(0, 64);

function resetOf(fields: JsonObject, now: number): number | undefined {
  const resetAt = between(1, now / SECOND + MAX_SECONDS, fields.reset_at);
  const resetAfter = between(0, MAX_SECONDS, fields.reset_after_seconds);
  if (resetAt !== undefined) return Math.round(resetAt * SECOND);
  return resetAfter === undefined ? undefined : Math.round(now + resetAfter * SECOND);
}

function parseWindow(value: unknown, usualSeconds: number, now: number): Window | undefined {
  const fields = objectOf(value);
  const used = between(0, Infinity, fields.used_percent);
  if (used === undefined) return undefined;
  const seconds = Math.round(between(1, MAX_SECONDS, fields.limit_window_seconds) ?? usualSeconds);
  // With no word of its reset, a window has still reset by the time its whole length has passed.
  const resetsAt = resetOf(fields, now) ?? now + seconds * SECOND;
  return { usedPercent: Math.min(100, Math.round(used)), seconds, resetsAt };
}

/** Windows are told apart by length, because a lone weekly one can arrive as `primary_window`. */
function parseAllowance(limits: JsonObject, now: number): Allowance | undefined {
  const windows = [parseWindow(limits.primary_window, 18_000, now), parseWindow(limits.secondary_window, 604_800, now)]
    .filter((window) => window !== undefined)
    .sort((a, b) => a.seconds - b.seconds);
  // A window that is there and cannot be read must not pass for a plan that has none.
  if (windows.length < [limits.primary_window, limits.secondary_window].filter(isJsonObject).length) return undefined;

  const [first = null, second = null] = windows;
  const isLoneLong = first !== null && second === null && first.seconds * SECOND > DAY;
  return {
    allowed: flagOf(limits.allowed),
    limitReached: flagOf(limits.limit_reached),
    short: isLoneLong ? null : first,
    long: isLoneLong ? first : second,
  };
}

function parseBudget({ reached, individual_limit }: JsonObject, now: number): Budget | undefined {
  const fields = objectOf(individual_limit);
  const [used, limit] = [figureOf(fields.used), figureOf(fields.limit)];
  const fromAmounts = used && limit ? between(0, Infinity, (Number(used) * 100) / Number(limit)) : undefined;
  const percent = reached === true ? 100 : (between(0, Infinity, fields.used_percent) ?? fromAmounts);
  if (percent === undefined) return undefined;
  return { usedPercent: Math.min(100, Math.floor(percent)), used, limit, resetsAt: resetOf(fields, now) ?? null };
}

/** A model whose allowance cannot be read is left out, and so falls under the plan's. */
function parseModels(entries: unknown, now: number): Reading['models'] {
  const models = (Array.isArray(entries) ? entries : []).map(objectOf).flatMap(({ limit_name, rate_limit }) => {
    const model = textOf(limit_name)?.slice(0, 64);
    const allowance = isJsonObject(rate_limit) && parseAllowance(rate_limit, now);
    return model && allowance ? { model, ...allowance } : [];
  });
  const distinct = [...new Map(models.map((each) => [each.model.toLowerCase(), each])).values()];
  return distinct.length > 0 ? distinct.slice(0, MAX_MODELS) : undefined;
}

export function parseReading(body: JsonObject, now: number): Reading | undefined {
  const credits = objectOf(body.credits);
  const planType = textOf(body.plan_type)?.slice(0, 64) ?? null;
  const plan = parseAllowance(objectOf(body.rate_limit), now);
  if (!plan || (planType === null && !plan.short && !plan.long)) return undefined;
  return {
    planType,
    ...plan,
    budget: parseBudget(objectOf(body.spend_control), now),
    models: parseModels(body.additional_rate_limits, now),
    credits: {
      has_credits: flagOf(credits.has_credits),
      unlimited: flagOf(credits.unlimited),
      credit_balance: figureOf(credits.balance),
      approx_local_messages: figureOf(credits.approx_local_messages),
      approx_cloud_messages: figureOf(credits.approx_cloud_messages),
    },
  };
}

export const runningWindows = (reading: Allowance | undefined, now: number): Window[] =>
  [reading?.short, reading?.long].flatMap((window) => (window && window.resetsAt > now ? window : []));

export const startOf = (window: Window): number => window.resetsAt - window.seconds * SECOND;

/** Whether an answer has lost a window that is still running. Only a change of plan takes one away. */
export function isIncomplete(reading: Reading, before: Reading | undefined, now: number): boolean {
  if (!before || (reading.planType !== null && reading.planType !== before.planType)) return false;
  const runs = (window: Window | null) => window !== null && window.resetsAt > now;
  // The short window may be missing on its own: ChatGPT sometimes sends just the weekly one.
  return reading.long === null && (runs(before.long) || (reading.short === null && runs(before.short)));
}
