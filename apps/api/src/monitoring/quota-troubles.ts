import { dailyAllowance, nameOfWindow, QUOTA_WARNING_MARGIN, type QuotaMode } from '@codex-fleet/contracts';
import { DAY, SECOND, wireTime } from '@codex-fleet/service/time';
import type { Finding } from '../alerts/alerts.service';
import { type QuotaState, toQuotaReading } from '../quota/quota-views';
import { runningWindows } from '../quota/reading';

/** The limits that hosts have reached, or are near, by the rules that they apply themselves. */
export function quotaTroubles(state: QuotaState, policy: QuotaMode, now: number): Finding[] {
  const { limit_percent, hard_fail, week_partition } = policy;
  const reading = toQuotaReading(state, now);
  const windows = runningWindows(state.latest, now).map((window) => ({
    ...window,
    id: String(window.seconds),
    name: nameOfWindow(window.seconds),
  }));
  const today = dailyAllowance(reading, week_partition);
  if (today) {
    const resetsAt = now - (now % DAY) + DAY;
    windows.push({ id: 'today', name: 'today', usedPercent: today.percent, seconds: DAY / SECOND, resetsAt });
  }

  const effect = hard_fail ? 'Only VIP hosts can start Codex' : 'Hosts are warned';
  const findings = windows
    .filter(({ usedPercent }) => usedPercent >= limit_percent - QUOTA_WARNING_MARGIN)
    .map(({ id, name, usedPercent, seconds, resetsAt }): Finding => {
      const resets_at = wireTime(resetsAt);
      const used = `The quota for ${name} is at ${usedPercent}%, and the limit is ${limit_percent}%.`;
      const details = { used_percent: usedPercent, limit_percent, limit_seconds: seconds, resets_at };
      return usedPercent >= limit_percent
        ? { event: 'quota.limit', occasion: id, message: `${used} ${effect} until ${resets_at}.`, details }
        : { event: 'quota.near', occasion: `near ${id}`, message: `${used} It resets at ${resets_at}.`, details };
    });
  if (reading.rate_limit_reached && !findings.some(({ event }) => event === 'quota.limit')) {
    const message = `ChatGPT says that the limit is reached. ${effect} until it resets.`;
    findings.push({ event: 'quota.limit', occasion: 'reached', message, details: { limit_percent } });
  }
  return findings;
}
