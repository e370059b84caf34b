import type {
  ModelLimit,
  QuotaCredits,
  QuotaReading,
  QuotaSnapshot,
  QuotaStatus,
  QuotaWindow,
  SpendLimit,
  UsedToday,
} from '@codex-fleet/contracts';
import { DAY, SECOND, utcDay, wireTime } from '@codex-fleet/util/time';
import { forecast } from './forecast';
import type { Allowance, DatedReading, Window } from './reading';

export interface QuotaState {
  latest?: DatedReading & { id: number };
  /** The first reading with a long window on the UTC day that `latest` was taken. */
  firstOfDay?: DatedReading;
  error: string | null;
  nextEligibleAt: number;
}

const MONTH = 31 * DAY;

const NO_CREDITS: QuotaCredits = {
  has_credits: null,
  unlimited: null,
  credit_balance: null,
  approx_local_messages: null,
  approx_cloud_messages: null,
};

/** A window that has reset reads 0 and not null, because existing wrappers refuse to start on an unknown one. */
function windowAt(window: Window | null | undefined, now: number): QuotaWindow {
  const timeless = { limit_seconds: window?.seconds ?? null, reset_after_seconds: null, reset_at: null };
  if (!window || window.resetsAt <= now) return { used_percent: window ? 0 : null, ...timeless };
  return {
    used_percent: window.usedPercent,
    limit_seconds: window.seconds,
    reset_after_seconds: Math.ceil((window.resetsAt - now) / SECOND),
    reset_at: String(Math.round(window.resetsAt / SECOND)),
  };
}

const windowsOf = (reading?: Allowance): Window[] => [reading?.short, reading?.long].flatMap((window) => window ?? []);

/** Whether what ChatGPT said of a reached limit has been overtaken by a reset. */
function isLifted(allowance: Allowance | undefined, now: number): boolean {
  const windows = windowsOf(allowance);
  return (
    windows.some(({ resetsAt }) => resetsAt <= now) &&
    !windows.some(({ resetsAt, usedPercent }) => resetsAt > now && usedPercent >= 100)
  );
}

function spendLimitAt(latest: DatedReading | undefined, now: number): SpendLimit | null {
  if (!latest?.budget) return null;
  const { usedPercent, used, limit, resetsAt } = latest.budget;
  if ((resetsAt ?? latest.at + MONTH) <= now)
    return { used_percent: 0, used: '0', limit, reset_after_seconds: null, resets_at: null };
  const reset_after_seconds = resetsAt && Math.ceil((resetsAt - now) / SECOND);
  return { used_percent: usedPercent, used, limit, reset_after_seconds, resets_at: wireTime(resetsAt) };
}

const modelLimitsAt = (latest: DatedReading | undefined, now: number): ModelLimit[] =>
  (latest?.models ?? []).map((own) => ({
    model: own.model,
    limit_reached: own.limitReached === true && !isLifted(own, now),
    primary_window: windowAt(own.short, now),
    secondary_window: windowAt(own.long, now),
  }));

/** Older wrappers then hold to the month's limit, and the bash one, which needs a long window, starts at all. */
function longWindowAt(latest: DatedReading | undefined, now: number): QuotaWindow {
  if (latest?.long || !latest?.budget) return windowAt(latest?.long, now);
  const { usedPercent, resetsAt } = latest.budget;
  const month = { usedPercent, seconds: MONTH / SECOND, resetsAt: resetsAt ?? latest.at + MONTH };
  return { is_spend_limit: true, ...windowAt(month, now) };
}

function statusAt({ latest, error, nextEligibleAt }: QuotaState, now: number): QuotaStatus {
  const lifted = isLifted(latest, now);
  return {
    status: latest ? 'ok' : 'error',
    plan_type: latest?.planType ?? null,
    rate_allowed: lifted ? true : (latest?.allowed ?? null),
    rate_limit_reached: lifted ? false : (latest?.limitReached ?? null),
    fetched_at: wireTime(latest?.at ?? now),
    age_seconds: latest ? Math.max(0, Math.floor((now - latest.at) / SECOND)) : null,
    error: error ?? (latest ? null : 'There is no reading yet'),
    next_eligible_at: wireTime(Math.max(now, nextEligibleAt)),
  };
}

function usedToday({ latest, firstOfDay }: QuotaState, now: number): UsedToday {
  if (!latest?.long || !firstOfDay?.long || utcDay(latest.at) !== utcDay(now))
    return { daily_used_percent: null, daily_baseline_at: null };
  // If the week has reset since the morning, all that the new one holds was used today.
  const baseline = firstOfDay.long.resetsAt > now ? firstOfDay.long.usedPercent : 0;
  const used = windowAt(latest.long, now).used_percent ?? 0;
  return { daily_used_percent: Math.max(0, used - baseline), daily_baseline_at: wireTime(firstOfDay.at) };
}

export const toQuotaReading = (state: QuotaState, now: number): QuotaReading => ({
  primary_window: windowAt(state.latest?.short, now),
  secondary_window: longWindowAt(state.latest, now),
  spend_limit: spendLimitAt(state.latest, now),
  model_limits: modelLimitsAt(state.latest, now),
  ...(state.latest?.credits ?? NO_CREDITS),
  ...statusAt(state, now),
  ...usedToday(state, now),
});

export function toQuotaSnapshot(state: QuotaState, now: number): QuotaSnapshot {
  const { latest } = state;
  const status = statusAt(state, now);
  const [primary, secondary] = [windowAt(latest?.short, now), windowAt(latest?.long, now)];
  return {
    id: latest?.id ?? null,
    host_id: null,
    ...status,
    created_at: status.fetched_at,
    primary_used_percent: primary.used_percent,
    primary_limit_seconds: primary.limit_seconds,
    primary_reset_after_seconds: primary.reset_after_seconds,
    primary_reset_at: primary.reset_at,
    secondary_used_percent: secondary.used_percent,
    secondary_limit_seconds: secondary.limit_seconds,
    secondary_reset_after_seconds: secondary.reset_after_seconds,
    secondary_reset_at: secondary.reset_at,
    ...usedToday(state, now),
    ...(latest?.credits ?? NO_CREDITS),
    spend_limit: spendLimitAt(latest, now),
    model_limits: modelLimitsAt(latest, now),
    windows: windowsOf(latest).map((window) => forecast(window, latest?.at ?? now, now)),
  };
}
