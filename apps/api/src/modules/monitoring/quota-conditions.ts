import type { QuotaBar } from '@codex-fleet/contracts';
import { SECOND, wireTime } from '@codex-fleet/util/time';
import type { Finding } from '../alerts/alerts.service';
import type { Policy } from '../policy/policy.service';
import { quotaFindings } from '../quota/quota-findings';
import type { QuotaState } from '../quota/quota-views';

const idOf = (bar: QuotaBar | undefined): string =>
  bar?.kind === 'window' ? String(bar.seconds) : (bar?.kind ?? 'reached');

/** The limits that hosts have reached, or are near, by the rule that they apply themselves. */
export function quotaConditions(state: QuotaState, policy: Policy, now: number): Finding[] {
  const { limit_percent } = policy;
  return quotaFindings(state, policy, now).map(({ level, bar, model, message, effect }): Finding => {
    const resetsIn = bar?.resetsInSeconds ?? null;
    const resets_at = resetsIn === null ? null : wireTime(now - (now % SECOND) + resetsIn * SECOND);
    const details = {
      limit_percent,
      ...(bar && { used_percent: bar.percent, limit_seconds: bar.seconds, resets_at }),
      ...(model && { model }),
    };
    // The level is part of it, so that credits that run out raise a new alert.
    const occasion = [level !== 'limit' && level, idOf(bar), model].filter(Boolean).join(' ');
    if (level !== 'near')
      return {
        event: 'quota.limit',
        occasion,
        message: `${message} ${effect} until ${resets_at ?? 'it resets'}.`,
        details,
      };
    return {
      event: 'quota.near',
      occasion,
      message: resets_at ? `${message} It resets at ${resets_at}.` : message,
      details,
    };
  });
}
