import type { SyncResponse } from '@codex-fleet/contracts';
import { judgeQuota, quotaBars, quotaPolicyOf } from '@codex-fleet/host';

export function quotaStandingOf(answer: SyncResponse, env: NodeJS.ProcessEnv) {
  const policy = quotaPolicyOf(answer, env);
  const bars = quotaBars(answer.chatgpt_usage, policy, Date.parse(answer.server_time));
  return { bars, ...judgeQuota(bars, answer.chatgpt_usage.rate_limit_reached === true, policy) };
}
