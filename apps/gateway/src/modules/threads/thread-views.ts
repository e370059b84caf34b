import { type ThreadState, type ThreadSummary, type TokenUsage, withoutMemory } from '@codex-fleet/contracts/gateway';
import { snakeKeys, type Thread, type ThreadStatus, type ThreadTokenUsage } from '@codex-fleet/protocol';
import { GatewayError } from '../../platform/http/gateway-error';

const STATES = { notLoaded: 'not_loaded', idle: 'idle', active: 'active', systemError: 'system_error' } as const;

export const stateOf = ({ type }: ThreadStatus): ThreadState => STATES[type];

export const isWaiting = (status: ThreadStatus): boolean => status.type === 'active' && status.activeFlags.length > 0;

export const timeOf = (seconds: number): string => `${new Date(seconds * 1000).toISOString().slice(0, 19)}Z`;

/** Codex has no field for it. */
export const isArchived = ({ path }: Thread): boolean => /\/archived_sessions\/[^/]+$/.test(path ?? '');

export const summaryOf = (thread: Thread, isInWorkspace: boolean): ThreadSummary => ({
  thread_id: thread.id,
  model: thread.model,
  created_at: timeOf(thread.createdAt),
  updated_at: timeOf(thread.updatedAt),
  name: thread.name,
  preview: withoutMemory(thread.preview),
  cwd: thread.cwd,
  in_workspace: isInWorkspace,
  status: stateOf(thread.status),
  waiting: isWaiting(thread.status),
  archived: isArchived(thread),
  source:
    typeof thread.source === 'string' ? thread.source : 'custom' in thread.source ? thread.source.custom : 'subAgent',
  model_provider: thread.modelProvider,
  reasoning_effort: thread.reasoningEffort,
  parent_thread_id: thread.parentThreadId,
  forked_from_id: thread.forkedFromId,
  git_info: snakeKeys(thread.gitInfo),
  rollout_path: thread.path,
});

export const usageOf = ({ total, last, modelContextWindow }: ThreadTokenUsage): TokenUsage => ({
  input_tokens: total.inputTokens,
  cached_input_tokens: total.cachedInputTokens,
  output_tokens: total.outputTokens,
  reasoning_output_tokens: total.reasoningOutputTokens,
  context_tokens: last.totalTokens,
  context_window: modelContextWindow,
});

export function requireUnarchived(thread: Thread): void {
  if (isArchived(thread)) throw new GatewayError('CONFLICT', `Thread ${thread.id} is archived. Unarchive it first.`);
}
