import { hasCredits, type ModelLimit, QUOTA_WARNING_MARGIN, type QuotaReading } from './quota';
import { monthBars, planBars, type QuotaBar, windowBars } from './quota-bars';
import type { FleetPolicy } from './releases';

export interface QuotaPolicy {
  hardFail: boolean;
  limitPercent: number;
  weekPartition: number;
  useCredits: boolean;
}

export interface QuotaFinding {
  /** `credits`: at the limit, where bought credits take over. */
  level: 'near' | 'limit' | 'credits';
  message: string;
  /** Undefined when only ChatGPT's word says that the limit is reached. */
  bar?: QuotaBar;
}

export interface QuotaVerdict {
  action: 'allow' | 'warn' | 'deny';
  /** Set if the verdict is about one model's own allowance. */
  model?: string;
  bars: QuotaBar[];
  /** The gravest first. */
  findings: QuotaFinding[];
}

export const toQuotaPolicy = (fleet: Omit<FleetPolicy, 'cdx_silent'>): QuotaPolicy => ({
  hardFail: fleet.quota_hard_fail,
  limitPercent: fleet.quota_limit_percent,
  weekPartition: fleet.quota_week_partition,
  useCredits: fleet.quota_use_credits,
});

function subjectOf({ kind, name, model }: QuotaBar): string {
  if (kind === 'month') return 'The monthly spend limit';
  return `The quota ${model ? `of ${model} ` : ''}for ${name === 'week' ? 'the week' : name}`;
}

function findingsOn(bar: QuotaBar, limit: number, doCreditsPay: boolean): QuotaFinding[] {
  const used = `${subjectOf(bar)} is at ${bar.percent}%`;
  if (bar.percent < limit - QUOTA_WARNING_MARGIN) return [];
  if (bar.percent < limit) return [{ level: 'near', bar, message: `${used}, near the limit of ${limit}%.` }];
  return [{ level: doCreditsPay ? 'credits' : 'limit', bar, message: `${used}, and the limit is ${limit}%.` }];
}

const ownLimitOf = ({ model_limits = [] }: QuotaReading, model: string | undefined): ModelLimit | undefined =>
  model_limits.find((each) => each.model.toLowerCase() === model?.toLowerCase());

/**
 * What the policy says to a run of this model on the fleet's login. Hosts, the gateway, alerts, metrics and the
 * console all ask this. A quota that is unknown has no bar, and so blocks no one.
 */
export function judgeQuota(reading: QuotaReading, policy: QuotaPolicy, now: number, model?: string): QuotaVerdict {
  const own = ownLimitOf(reading, model);
  const allowance = own
    ? [own.primary_window, own.secondary_window].flatMap((window) => windowBars(window, own.model))
    : planBars(reading, policy.weekPartition, now);
  const isReached = own ? own.limit_reached : reading.rate_limit_reached === true;
  // Between the fleet's limit and 100% it is still the plan that pays, whatever credits there are.
  const isUsedUp = isReached || allowance.some(({ kind, percent }) => kind === 'window' && percent >= 100);
  const month = own && !isUsedUp ? [] : monthBars(reading);
  const isWithinBudget = month.every(({ percent }) => percent < policy.limitPercent);
  const doCreditsPay = isUsedUp && isWithinBudget && hasCredits(reading) && (policy.useCredits || !policy.hardFail);

  const bars = [...allowance, ...month];
  const findings = bars
    .toSorted((a, b) => b.percent - a.percent)
    .flatMap((bar) => findingsOn(bar, policy.limitPercent, doCreditsPay));
  if (isReached && findings.every(({ level }) => level === 'near')) {
    const message = `ChatGPT says that the limit ${own ? `of ${own.model} ` : ''}is reached.`;
    findings.unshift({ level: doCreditsPay ? 'credits' : 'limit', message });
  }
  const isStopped = policy.hardFail && findings.some(({ level }) => level === 'limit');
  const action = isStopped ? 'deny' : findings.length > 0 ? 'warn' : 'allow';
  return { action, model: own?.model, bars, findings };
}

/** The verdict on the plan, and then one on each model that has an allowance of its own. */
export const judgeEachQuota = (reading: QuotaReading, policy: QuotaPolicy, now: number): QuotaVerdict[] =>
  [undefined, ...(reading.model_limits ?? []).map(({ model }) => model)].map((model) =>
    judgeQuota(reading, policy, now, model),
  );

/** What a finding at the limit means for the fleet, as a sentence with no full stop. */
export function effectOf({ action, model }: QuotaVerdict, { level }: QuotaFinding): string {
  if (level === 'credits') return 'Bought credits pay, and hosts are warned';
  if (action !== 'deny') return 'Hosts are warned';
  return model
    ? 'Only hosts that are exempt from the limit can use that model'
    : 'Only hosts that are exempt from the limit can start Codex';
}
