import type { ConfigValues } from '@codex-fleet/contracts/gateway';
import type { Call } from './codex';

/** What a new thread in a folder would get, for the keys that Codex otherwise carries on from a thread's past. */
export async function configDefaults(request: Call, cwd?: string): Promise<ConfigValues & { model: string }> {
  const [{ config }, { data: models }] = await Promise.all([
    request('config/read', { cwd }),
    request('model/list', {}),
  ]);
  const listed = models.find(({ model, isDefault }) => (config.model ? model === config.model : isDefault));
  return {
    model: config.model ?? listed?.model ?? '',
    model_reasoning_effort: config.model_reasoning_effort ?? listed?.defaultReasoningEffort ?? 'medium',
    // A granular policy is a table, which only Codex needs to understand.
    approval_policy: (config.approval_policy ?? 'on-request') as string,
    approvals_reviewer: config.approvals_reviewer ?? 'user',
  };
}
