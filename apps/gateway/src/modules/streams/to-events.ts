import type { GatewayEvent, ItemEvent } from '@codex-fleet/contracts/gateway';
import { type ItemStartedNotification, snakeKeys, type ThreadItem, type TurnPlanStep } from '@codex-fleet/protocol';
import type { Notification } from '../../platform/codex/codex';
import { redactText } from '../../platform/codex/redact';
import { isWaiting, stateOf, usageOf } from '../threads/thread-views';
import { outcomeOf } from '../turns/turn-views';

const CHANGE_TYPES = { add: 'added', update: 'modified', delete: 'deleted' } as const;
const ITEM_TYPES: Partial<Record<ThreadItem['type'], string>> = {
  userMessage: 'user_message',
  agentMessage: 'agent_message',
  reasoning: 'reasoning',
  plan: 'plan',
  contextCompaction: 'context_compaction',
  hookPrompt: 'hook_prompt',
  enteredReviewMode: 'review',
  exitedReviewMode: 'review',
};

const inTurn = ({ threadId, turnId }: { threadId: string; turnId: string }) => ({
  thread_id: threadId,
  turn_id: turnId,
});

const itemEvent = (params: Omit<ItemStartedNotification, 'startedAtMs'>): ItemEvent => ({
  ...inTurn(params),
  item_id: params.item.id,
  item_type: ITEM_TYPES[params.item.type] ?? 'tool_call',
  item: snakeKeys(params.item),
});

const checklistOf = (steps: TurnPlanStep[]): string =>
  steps.map(({ step, status }) => `- [${status === 'completed' ? 'x' : ' '}] ${step}`).join('\n');

/** Today's Codex tells of changed files only in the item. */
function changedFiles({ thread_id, turn_id, item_id, item }: ItemEvent): GatewayEvent[] {
  if (item.type !== 'fileChange' || item.status !== 'completed') return [];
  return item.changes.map(({ path, kind }) => ({
    event: 'item/fileChange/outputDelta',
    data: { thread_id, turn_id, item_id, file_path: path, change_type: CHANGE_TYPES[kind.type] },
  }));
}

function reshape({ method: event, params }: Notification): GatewayEvent | undefined {
  if (event === 'thread/started') return { event, data: { thread_id: params.thread.id, model: params.thread.model } };
  if (event === 'thread/status/changed') {
    const { threadId, status } = params;
    return { event, data: { thread_id: threadId, status: stateOf(status), waiting: isWaiting(status) } };
  }
  if (event === 'thread/tokenUsage/updated')
    return { event, data: { ...inTurn(params), ...usageOf(params.tokenUsage) } };
  if (event === 'turn/started') return { event, data: { thread_id: params.threadId, turn_id: params.turn.id } };
  if (event === 'turn/completed') {
    const { id, status, error } = params.turn;
    const data = { thread_id: params.threadId, turn_id: id, status: outcomeOf(status), error: snakeKeys(error) };
    return { event, data };
  }
  if (event === 'turn/plan/updated') {
    const { plan, explanation } = params;
    return { event, data: { ...inTurn(params), plan: checklistOf(plan), explanation, steps: plan } };
  }
  if (event === 'item/started') return { event, data: itemEvent(params) };
  if (event === 'item/commandExecution/outputDelta')
    return { event, data: { ...inTurn(params), item_id: params.itemId, output: params.delta } };
  if (event === 'mcpServer/oauthLogin/completed') {
    const { name, success, error } = params;
    return { event, data: { name, success, error: error ? redactText(error) : null } };
  }
  if (event === 'mcpServer/startupStatus/updated')
    return { event, data: { ...snakeKeys(params), error: params.error && redactText(params.error) } };
  if (event === 'configWarning')
    return {
      event,
      data: { ...params, summary: redactText(params.summary), details: params.details && redactText(params.details) },
    };
  return undefined;
}

/** The events that one of Codex's notifications stands for. */
export function toEvents(notification: Notification): GatewayEvent[] {
  const { method, params } = notification;
  // It names Codex's own request id. The approvals tell of it, by the id that clients know.
  if (method === 'serverRequest/resolved') return [];
  if (method === 'item/completed') {
    const data = itemEvent(params);
    return [...changedFiles(data), { event: method, data }];
  }
  return [reshape(notification) ?? ({ event: method, data: snakeKeys(params) } as GatewayEvent)];
}
