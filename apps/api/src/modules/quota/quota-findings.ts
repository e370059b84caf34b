import { effectOf, judgeEachQuota, type QuotaConcern, type QuotaVerdict, toQuotaPolicy } from '@codex-fleet/contracts';
import { type Policy, toFleetPolicy } from '../policy/policy.service';
import { type QuotaState, toQuotaReading } from './quota-views';

/** What a host that is no VIP concludes, on the plan first and then on each model with its own allowance. */
export const quotaVerdicts = (state: QuotaState, policy: Policy, now: number): QuotaVerdict[] =>
  judgeEachQuota(toQuotaReading(state, now), toQuotaPolicy(toFleetPolicy(policy)), now);

/** Each finding once. The month's may be in every verdict, and is the plan's to tell. */
export const quotaFindings = (state: QuotaState, policy: Policy, now: number) =>
  quotaVerdicts(state, policy, now).flatMap((verdict) =>
    verdict.findings
      .filter(({ bar }) => !verdict.model || bar?.kind !== 'month')
      .map((finding) => ({ ...finding, model: verdict.model, effect: effectOf(verdict, finding) })),
  );

export const quotaConcerns = (state: QuotaState, policy: Policy, now: number): QuotaConcern[] =>
  quotaFindings(state, policy, now).map(({ level, bar, model = null, message, effect }) => ({
    level,
    kind: bar?.kind ?? 'window',
    model,
    message: level === 'near' ? message : `${message} ${effect}.`,
  }));
