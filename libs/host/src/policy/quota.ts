import {
  creditsLeft,
  judgeEachQuota,
  judgeQuota,
  type QuotaPolicy,
  type QuotaVerdict,
  type SyncResponse,
  toQuotaPolicy,
} from '@codex-fleet/contracts';
import { duration } from '@codex-fleet/util/duration';
import { flagOf } from '../machine/environment';

export interface QuotaStatus extends QuotaVerdict {
  /** What is wrong, if anything is. */
  message?: string;
  /** For a refusal: what would lift it. */
  remedy?: string;
}

/** The fleet's policy for this host, unless the host's own variables say otherwise. */
export function quotaPolicyOf(answer: SyncResponse, env: NodeJS.ProcessEnv): QuotaPolicy {
  // The answer's own flag is for older wrappers, and is also off while credits pay.
  const fleet = toQuotaPolicy(answer.versions);
  const hardFail = flagOf(env.CODEX_QUOTA_HARD_FAIL);
  const limit = /^\d+$/.exec(env.CODEX_QUOTA_LIMIT_PERCENT ?? '');
  const partition = /^(0|5|7|off)$/i.exec(env.CODEX_QUOTA_WEEK_PARTITION ?? '');
  return {
    hardFail: hardFail ?? (fleet.hardFail && !answer.host.vip),
    limitPercent: limit ? Math.min(100, Math.max(50, Number(limit[0]))) : fleet.limitPercent,
    weekPartition: partition ? Number(partition[0]) || 0 : fleet.weekPartition,
    useCredits: fleet.useCredits && hardFail !== true,
  };
}

const joinWithOr = (choices: (string | false)[]): string =>
  choices
    .filter(Boolean)
    .join(', ')
    .replace(/, (?=[^,]*$)/, ' or ');

function untilReset({ findings }: QuotaVerdict): string {
  const waits = findings.filter(({ level }) => level === 'limit').map(({ bar }) => bar?.resetsInSeconds ?? NaN);
  const longest = Math.max(...waits);
  return Number.isFinite(longest) ? `until it resets in ${duration(longest)}` : 'until it resets';
}

/** Names only what would work, by asking the rule what each change would come to. */
function remedyFor(verdict: QuotaVerdict, answer: SyncResponse, env: NodeJS.ProcessEnv): string {
  const [reading, now, policy] = [answer.chatgpt_usage, Date.parse(answer.server_time), quotaPolicyOf(answer, env)];
  const passes = (change: Partial<QuotaPolicy>, quota = reading) =>
    judgeQuota(quota, { ...policy, ...change }, now, verdict.model).action !== 'deny';
  if (passes(quotaPolicyOf(answer, {})) || flagOf(env.CODEX_QUOTA_HARD_FAIL))
    return `This host's CODEX_QUOTA_ variables stop Codex ${untilReset(verdict)}, or until they are changed.`;

  const byAdmin = joinWithOr([
    passes({ useCredits: true }) && 'allow bought credits',
    !env.CODEX_QUOTA_LIMIT_PERCENT && passes({ limitPercent: 100 }) && 'raise the limit',
    !env.CODEX_QUOTA_WEEK_PARTITION && passes({ weekPartition: 0 }) && 'remove the daily allowance',
    'set the policy to only warn',
    'exempt this host from the quota limit',
  ]);
  const open = judgeEachQuota(reading, policy, now).flatMap(({ model, action }) =>
    model && action !== 'deny' ? model : [],
  );
  return [
    `The fleet's policy stops ${verdict.model ?? 'Codex'} ${untilReset(verdict)}.`,
    `An admin can ${byAdmin}.`,
    passes({}, { ...reading, has_credits: true }) && 'Buying credits would also lift it.',
    passes({}, { ...reading, spend_limit: null }) && "The workspace's owner can raise the spend limit.",
    verdict.model && judgeQuota(reading, policy, now).action !== 'deny' && 'Other models can still be used.',
    open.length > 0 && `There is still quota for ${joinWithOr(open)}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** What the policy says to a run of this model on the fleet's login, in words for this host's user. */
export function quotaStatusOf(answer: SyncResponse, env: NodeJS.ProcessEnv, model?: string): QuotaStatus {
  const verdict = judgeQuota(answer.chatgpt_usage, quotaPolicyOf(answer, env), Date.parse(answer.server_time), model);
  const [worst] = verdict.findings;
  const onCredits =
    worst?.level === 'credits' && `Bought credits pay for this (${String(creditsLeft(answer.chatgpt_usage))}).`;
  return {
    ...verdict,
    message: onCredits ? `${worst.message} ${onCredits}` : worst?.message,
    remedy: verdict.action === 'deny' ? remedyFor(verdict, answer, env) : undefined,
  };
}

/** The same for each model that has an allowance of its own. */
export const modelStatusesOf = (answer: SyncResponse, env: NodeJS.ProcessEnv): QuotaStatus[] =>
  (answer.chatgpt_usage.model_limits ?? []).map(({ model }) => quotaStatusOf(answer, env, model));
