import {
  dailyAllowance,
  type FleetPolicy,
  nameOfWindow,
  QUOTA_WARNING_MARGIN,
  type QuotaReading,
  type QuotaWindow,
  type SyncResponse,
} from '@codex-fleet/contracts';
import { flagOf } from '../environment';

const DAY_SECONDS = 86_400;
/** Before this much of a window has passed, its pace says little. */
const EARLIEST_PROJECTION = 0.02;

export interface QuotaPolicy {
  hardFail: boolean;
  limitPercent: number;
  weekPartition: number;
}

export interface QuotaBar {
  name: string;
  percent: number;
  resetsInSeconds: number | null;
  /** Where the pace so far leads by the reset. */
  projectedPercent?: number;
  /** For the day: its share of the week, in points. */
  allowance?: number;
}

export interface QuotaVerdict {
  action: 'allow' | 'warn' | 'deny';
  message?: string;
}

/** The fleet's policy, unless this host's own variables say otherwise. */
export function quotaPolicyOf(fleet: FleetPolicy, env: NodeJS.ProcessEnv): QuotaPolicy {
  const limit = /^\d+$/.exec(env.CODEX_QUOTA_LIMIT_PERCENT ?? '');
  const partition = /^(0|5|7|off)$/i.exec(env.CODEX_QUOTA_WEEK_PARTITION ?? '');
  return {
    hardFail: flagOf(env.CODEX_QUOTA_HARD_FAIL) ?? fleet.quota_hard_fail,
    limitPercent: limit ? Math.min(100, Math.max(50, Number(limit[0]))) : fleet.quota_limit_percent,
    weekPartition: partition ? Number(partition[0]) || 0 : fleet.quota_week_partition,
  };
}

function barOf({
  used_percent: percent,
  limit_seconds: seconds,
  reset_after_seconds: resetsInSeconds,
}: QuotaWindow): QuotaBar[] {
  if (percent === null || !seconds) return [];
  const elapsed = 1 - (resetsInSeconds ?? seconds) / seconds;
  const isProjected = seconds > DAY_SECONDS && elapsed >= EARLIEST_PROJECTION;
  return [
    {
      name: nameOfWindow(seconds).replace(/^1 /, ''),
      percent,
      resetsInSeconds,
      ...(isProjected && { projectedPercent: Math.min(100, Math.round(percent / elapsed)) }),
    },
  ];
}

/** One for each window that is known. */
export function quotaBars(reading: QuotaReading, { weekPartition }: QuotaPolicy, now: number): QuotaBar[] {
  const resetsInSeconds = DAY_SECONDS - (Math.floor(now / 1000) % DAY_SECONDS);
  const day = dailyAllowance(reading, weekPartition);
  const today = day ? [{ name: 'today', resetsInSeconds, ...day }] : [];
  return [...barOf(reading.primary_window), ...today, ...barOf(reading.secondary_window)];
}

/** A quota that is unknown has no bar, and so blocks no one. */
export function judgeQuota(
  bars: QuotaBar[],
  isLimitReached: boolean,
  { hardFail, limitPercent }: QuotaPolicy,
): QuotaVerdict {
  const [fullest] = bars.toSorted((a, b) => b.percent - a.percent);
  const action = hardFail ? 'deny' : 'warn';
  const used =
    fullest && `The quota for ${fullest.name === 'week' ? 'the week' : fullest.name} is at ${fullest.percent}%`;
  if (fullest && fullest.percent >= limitPercent)
    return { action, message: `${String(used)}, and the limit is ${limitPercent}%.` };
  if (isLimitReached) return { action, message: 'ChatGPT says that the limit is reached.' };
  if (fullest && fullest.percent >= limitPercent - QUOTA_WARNING_MARGIN)
    return { action: 'warn', message: `${String(used)}, near the limit of ${limitPercent}%.` };
  return { action: 'allow' };
}

export function quotaStandingOf(answer: SyncResponse, env: NodeJS.ProcessEnv) {
  const policy = quotaPolicyOf(answer, env);
  const bars = quotaBars(answer.chatgpt_usage, policy, Date.parse(answer.server_time));
  return { bars, ...judgeQuota(bars, answer.chatgpt_usage.rate_limit_reached === true, policy) };
}
