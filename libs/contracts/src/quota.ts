import type { WireTime } from './envelope';

export interface QuotaWindow {
  used_percent: number | null;
  limit_seconds: number | null;
  reset_after_seconds: number | null;
  /** Unix seconds, as text. */
  reset_at: string | null;
  /** The plan has no long window, and this is `spend_limit` in its place, for wrappers that know only windows. */
  is_spend_limit?: boolean;
}

/** A workspace's monthly budget for this account. */
export interface SpendLimit {
  /** 100 once ChatGPT says that it is reached. */
  used_percent: number;
  /** Amounts, as ChatGPT writes them. */
  used: string | null;
  limit: string | null;
  reset_after_seconds: number | null;
  resets_at: WireTime | null;
}

/** The allowance of a model that does not draw on the plan's windows. */
export interface ModelLimit {
  model: string;
  limit_reached: boolean;
  primary_window: QuotaWindow;
  secondary_window: QuotaWindow;
}

/** A 0.1.0 server sends neither. */
export interface OtherLimits {
  spend_limit?: SpendLimit | null;
  model_limits?: ModelLimit[];
}

export interface QuotaStatus {
  /** `error` only while there has never been a good reading. */
  status: 'ok' | 'error';
  plan_type: string | null;
  rate_allowed: boolean | null;
  rate_limit_reached: boolean | null;
  fetched_at: WireTime;
  age_seconds: number | null;
  /** Why the latest attempt failed, if it did. The figures are then those of the last good reading. */
  error: string | null;
  next_eligible_at: WireTime;
}

export interface UsedToday {
  /** Points of the longer window, since the first reading of the UTC day. */
  daily_used_percent: number | null;
  daily_baseline_at: WireTime | null;
}

/** The day's allowance in points of the week, and how much of it is used. Undefined if there is none, or no reading. */
export function dailyAllowance({ daily_used_percent: used }: UsedToday, weekPartition: number) {
  if (weekPartition === 0 || used === null) return undefined;
  const allowance = Math.round(100 / weekPartition);
  return { allowance, percent: Math.round((used * 100) / allowance) };
}

export interface QuotaReading extends QuotaStatus, UsedToday, OtherLimits, Partial<QuotaCredits> {
  /** The window of a day or less, wherever ChatGPT put it. */
  primary_window: QuotaWindow;
  /** The longer window. */
  secondary_window: QuotaWindow;
}

export interface WindowForecast {
  /** After its length: `5 hours`, `1 week`. */
  name: string;
  limit_seconds: number;
  used_percent: number;
  resets_at: WireTime | null;
  /** Where the window's average pace leads by its reset. Null while it is too early to tell. */
  projected_percent: number | null;
  /** Null if the quota lasts until the reset. */
  runs_out_at: WireTime | null;
}

export interface QuotaCredits {
  has_credits: boolean | null;
  unlimited: boolean | null;
  credit_balance: string | null;
  approx_local_messages: string | null;
  approx_cloud_messages: string | null;
}

export const hasCredits = ({ has_credits, unlimited }: Partial<QuotaCredits>): boolean =>
  has_credits === true || unlimited === true;

/** Such as "250.00 left". Undefined if the account has none. */
export function creditsLeft(credits: Partial<QuotaCredits>): string | undefined {
  if (!hasCredits(credits)) return undefined;
  if (credits.unlimited) return 'unlimited';
  return credits.credit_balance ? `${credits.credit_balance} left` : 'available';
}

/** A limit that hosts have reached, or are near. */
export interface QuotaConcern {
  /** `credits`: at the limit, where bought credits take over. */
  level: 'near' | 'limit' | 'credits';
  kind: 'window' | 'today' | 'month';
  model: string | null;
  message: string;
}

export interface QuotaSnapshot extends QuotaStatus, QuotaCredits, UsedToday, OtherLimits {
  id: number | null;
  host_id: null;
  created_at: WireTime;
  primary_used_percent: number | null;
  primary_limit_seconds: number | null;
  primary_reset_after_seconds: number | null;
  primary_reset_at: string | null;
  secondary_used_percent: number | null;
  secondary_limit_seconds: number | null;
  secondary_reset_after_seconds: number | null;
  secondary_reset_at: string | null;
  windows: WindowForecast[];
}

export interface QuotaSnapshotResponse {
  snapshot: QuotaSnapshot;
  /** Whether ChatGPT was not asked for this answer. */
  cached: boolean;
  next_eligible_at: WireTime;
}

export interface QuotaHistoryResponse {
  days: number;
  since: WireTime;
  points: {
    fetched_at: WireTime;
    primary_used_percent: number | null;
    secondary_used_percent: number | null;
    primary_limit_seconds: number | null;
    secondary_limit_seconds: number | null;
    primary_resets_at: WireTime | null;
    secondary_resets_at: WireTime | null;
  }[];
}

export interface WindowShares {
  name: string;
  used_percent: number;
  /** Estimates, in points of the window. With `unexplained_percent` they add up to `used_percent`. */
  hosts: { host_id: number; fqdn: string; percent: number }[];
  unexplained_percent: number;
}

export interface QuotaSharesResponse {
  windows: WindowShares[];
}

/** Such as "5 hours" or "1 week". */
export function nameOfWindow(seconds: number): string {
  const units = [
    ['week', 604_800],
    ['day', 86_400],
    ['hour', 3600],
  ] as const;
  const [unit, size] = units.find(([, length]) => seconds % length === 0) ?? ['minute', 60];
  const count = Math.round(seconds / size);
  return `${count} ${unit}${count === 1 ? '' : 's'}`;
}

/** Hosts and alerts warn from this many points below the limit. */
export const QUOTA_WARNING_MARGIN = 10;
