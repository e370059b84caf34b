import type { ConfigValues } from '@codex-fleet/contracts/gateway';
import type { ThreadSettingsUpdateParams, ThreadStartParams } from '@codex-fleet/protocol';

/** A loaded thread takes these at once. Any other needs it loaded again. */
const LIVE_KEYS = ['model', 'model_reasoning_effort', 'approval_policy'];

type LoadParams = Pick<ThreadStartParams, 'model' | 'approvalPolicy' | 'sandbox' | 'config'>;

export const withChanges = (before: ConfigValues, changes: ConfigValues): ConfigValues =>
  Object.fromEntries(Object.entries({ ...before, ...changes }).filter(([, value]) => value !== null));

/** Those of the changes that make a difference. */
export const differences = (before: ConfigValues, changes: ConfigValues): ConfigValues =>
  Object.fromEntries(Object.entries(changes).filter(([key, value]) => value !== (before[key] ?? null)));

/** For starting, resuming or forking. `untrusted` is taken as a parameter, though no longer in a config. */
export const loadParams = ({ model, approval_policy, sandbox_mode, ...config }: ConfigValues): LoadParams =>
  ({ model, approvalPolicy: approval_policy, sandbox: sandbox_mode, config }) as LoadParams;

/** Undefined if a loaded thread cannot take these changes. */
export function liveParams(changes: ConfigValues): Omit<ThreadSettingsUpdateParams, 'threadId'> | undefined {
  if (!Object.entries(changes).every(([key, value]) => LIVE_KEYS.includes(key) && value !== null)) return undefined;
  const { model, approvalPolicy } = loadParams(changes);
  return { model, approvalPolicy, effort: changes.model_reasoning_effort?.toString() };
}
