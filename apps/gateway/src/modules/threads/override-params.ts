import type { ConfigValues } from '@codex-fleet/contracts/gateway';
import type { ThreadSettingsUpdateParams, ThreadStartParams } from '@codex-fleet/protocol';

/** A loaded thread takes these at once. Any other needs it loaded again. */
const LIVE_KEYS = ['model', 'model_reasoning_effort', 'approval_policy', 'approvals_reviewer'];

type LoadParams = Pick<ThreadStartParams, 'model' | 'approvalPolicy' | 'approvalsReviewer' | 'sandbox' | 'config'>;

export const withChanges = (before: ConfigValues, changes: ConfigValues): ConfigValues =>
  Object.fromEntries(Object.entries({ ...before, ...changes }).filter(([, value]) => value !== null));

/** Those of the changes that make a difference. */
export const differences = (before: ConfigValues, changes: ConfigValues): ConfigValues =>
  Object.fromEntries(Object.entries(changes).filter(([key, value]) => value !== (before[key] ?? null)));

/** For starting, resuming or forking. `untrusted` is taken as a parameter, though no longer in a config. */
export function loadParams(values: ConfigValues): LoadParams {
  const { model, approval_policy, approvals_reviewer, sandbox_mode, ...config } = withChanges({}, values);
  return {
    model,
    approvalPolicy: approval_policy,
    approvalsReviewer: approvals_reviewer,
    sandbox: sandbox_mode,
    config,
  } as LoadParams;
}

export const areLive = (changes: ConfigValues): boolean => Object.keys(changes).every((key) => LIVE_KEYS.includes(key));

export function liveParams(changes: ConfigValues): Omit<ThreadSettingsUpdateParams, 'threadId'> {
  const { model, approvalPolicy, approvalsReviewer } = loadParams(changes);
  return { model, approvalPolicy, approvalsReviewer, effort: changes.model_reasoning_effort?.toString() };
}
