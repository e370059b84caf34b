import { dailyAllowance, nameOfWindow, type QuotaReading, type QuotaWindow, type SpendLimit } from './quota';

const DAY_SECONDS = 86_400;
/** Before this much of a window has passed, its pace says little. */
const EARLIEST_PROJECTION = 0.02;

/** One thing that the policy's limit applies to. */
export interface QuotaBar {
  kind: 'window' | 'today' | 'month';
  name: string;
  /** Whose own allowance it is, if not the plan's. */
  model?: string;
  percent: number;
  seconds: number | null;
  resetsInSeconds: number | null;
  /** Where the pace so far leads by the reset. */
  projectedPercent?: number;
  /** For the day: its share of the week, in points. */
  allowance?: number;
  /** For the month: such as "4850 of 5000". */
  spent?: string;
}

export function windowBars(window: QuotaWindow, model?: string): QuotaBar[] {
  const { used_percent: percent, limit_seconds: seconds, reset_after_seconds: resetsInSeconds } = window;
  if (percent === null || !seconds || window.is_spend_limit) return [];
  const elapsed = 1 - (resetsInSeconds ?? seconds) / seconds;
  const isProjected = seconds > DAY_SECONDS && elapsed >= EARLIEST_PROJECTION;
  const projectedPercent = isProjected ? Math.min(100, Math.round(percent / elapsed)) : undefined;
  const name = nameOfWindow(seconds).replace(/^1 /, '');
  return [{ kind: 'window', name, model, percent, seconds, resetsInSeconds, projectedPercent }];
}

export const amountSpent = ({ used, limit }: SpendLimit): string | undefined =>
  used !== null && limit !== null ? `${used} of ${limit}` : undefined;

export function monthBars({ spend_limit: month }: QuotaReading): QuotaBar[] {
  if (!month) return [];
  const { used_percent: percent, reset_after_seconds: resetsInSeconds } = month;
  return [{ kind: 'month', name: 'budget', percent, seconds: null, resetsInSeconds, spent: amountSpent(month) }];
}

/** The plan's own windows, and the day's part of the longer one. One that is unknown has no bar. */
export function planBars(reading: QuotaReading, weekPartition: number, now: number): QuotaBar[] {
  const resetsInSeconds = DAY_SECONDS - (Math.floor(now / 1000) % DAY_SECONDS);
  const day = dailyAllowance(reading, weekPartition);
  const today: QuotaBar[] = day
    ? [{ kind: 'today', name: 'today', seconds: DAY_SECONDS, resetsInSeconds, ...day }]
    : [];
  return [...windowBars(reading.primary_window), ...today, ...windowBars(reading.secondary_window)];
}
