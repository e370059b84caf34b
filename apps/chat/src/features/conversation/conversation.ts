import type { GatewayEvent, GatewayEvents, Item, PendingApproval, TokenUsage, TurnSummary } from '@codex-fleet/client';
import { attachedPathIn, withoutMemory } from '@codex-fleet/contracts/gateway';

/** Of a running command's output, the end is what matters. */
const LIVE_OUTPUT_LENGTH = 100_000;

export interface Entry {
  item: Item;
  isDone: boolean;
}

export interface Turn {
  id: string;
  /** `unfinished`: its rollout has no end, as while a terminal runs it, or after a crash. */
  status: TurnSummary['status'] | 'unfinished';
  entries: Entry[];
  error?: string;
  /** Such as a quota warning, or a retry. */
  warning?: string;
  plan?: GatewayEvents['turn/plan/updated']['steps'];
  /** What was sent during the turn, until Codex takes it up. */
  steers: string[];
}

export interface Conversation {
  turns: Turn[];
  approvals: PendingApproval[];
  usage: TokenUsage | null;
}

export const turnOf = ({ turn_id, status, completed_at, error, items }: TurnSummary): Turn => ({
  id: turn_id,
  status: status === 'interrupted' && completed_at === null ? 'unfinished' : status,
  error: error?.message,
  // The history of a running turn may hold an item that has only begun.
  entries: items.map((item) => ({ item, isDone: !('status' in item && item.status === 'inProgress') })),
  steers: [],
});

/** Codex saves no checklist, no half of an answer and no word of its own crash, so a turn that was seen to end stays as seen. */
export function withHistory(known: Turn[], history: Turn[]): Turn[] {
  const ended = new Map(
    known.flatMap((turn) => (turn.status === 'in_progress' || turn.status === 'unfinished' ? [] : [[turn.id, turn]])),
  );
  return history.map((turn) => ended.get(turn.id) ?? turn);
}

export const textOf = (item: Extract<Item, { type: 'userMessage' }>): string =>
  item.content
    .map((part) => (part.type === 'text' && !attachedPathIn(part.text) ? withoutMemory(part.text) : ''))
    .join('');

function changeTurn(conversation: Conversation, id: string, change: (turn: Turn) => Partial<Turn>): Conversation {
  const { turns } = conversation;
  const turn = turns.findLast((each) => each.id === id);
  if (turn)
    return { ...conversation, turns: turns.map((each) => (each === turn ? { ...turn, ...change(turn) } : each)) };
  return changeTurn(
    { ...conversation, turns: [...turns, { id, status: 'in_progress', entries: [], steers: [] }] },
    id,
    change,
  );
}

/** An item that is done stays so, since the history may be ahead of the events that are replayed. */
function putItem({ entries, steers }: Turn, item: Item, isDone: boolean): Partial<Turn> {
  const index = entries.findLastIndex((entry) => entry.item.id === item.id);
  if (index >= 0) return entries[index]?.isDone && !isDone ? {} : { entries: entries.with(index, { item, isDone }) };
  const taken = item.type === 'userMessage' ? steers.indexOf(textOf(item)) : -1;
  return { entries: [...entries, { item, isDone }], steers: steers.filter((_text, at) => at !== taken) };
}

function grown(item: Item, { event, data }: GatewayEvent): Item {
  if ((event === 'item/agentMessage/delta' || event === 'item/plan/delta') && 'text' in item)
    return { ...item, text: item.text + data.delta };
  if (event === 'item/commandExecution/outputDelta' && item.type === 'commandExecution')
    return { ...item, aggregated_output: ((item.aggregated_output ?? '') + data.output).slice(-LIVE_OUTPUT_LENGTH) };
  if (event === 'item/reasoning/summaryTextDelta' && item.type === 'reasoning') {
    const summary = [...item.summary];
    summary[data.summary_index] = (summary[data.summary_index] ?? '') + data.delta;
    return { ...item, summary };
  }
  return item;
}

function applyToTurn(turn: Turn, heard: GatewayEvent): Partial<Turn> {
  const { event, data } = heard;
  // All of the turn follows, so what the history had of it is built again.
  if (event === 'turn/started') return { status: 'in_progress', entries: [] };
  if (event === 'turn/completed') return { status: data.status, error: data.error?.message };
  if (event === 'turn/plan/updated') return { plan: data.steps };
  if (event === 'turn/steered') return { steers: [...turn.steers, data.text] };
  if (event === 'error') return data.will_retry ? { warning: data.error.message } : {};
  if (event === 'item/started' || event === 'item/completed')
    return putItem(turn, data.item, event === 'item/completed');
  if (!('item_id' in data)) return {};
  const grow = (entry: Entry) =>
    entry.item.id === data.item_id && !entry.isDone ? { ...entry, item: grown(entry.item, heard) } : entry;
  return { entries: turn.entries.map(grow) };
}

const isApproval = (heard: GatewayEvent): heard is PendingApproval => 'expires_at' in heard.data;

/** The conversation after one more event. Events that the history already reflects change nothing in the end. */
export function apply(conversation: Conversation, heard: GatewayEvent): Conversation {
  const { event, data } = heard;
  if ('approval_id' in data) {
    const others = conversation.approvals.filter((each) => each.data.approval_id !== data.approval_id);
    return { ...conversation, approvals: isApproval(heard) ? [...others, heard] : others };
  }
  if (event === 'thread/tokenUsage/updated') return { ...conversation, usage: data };
  const latest = conversation.turns.at(-1);
  if (event === 'warning')
    return latest?.status === 'in_progress'
      ? changeTurn(conversation, latest.id, () => ({ warning: data.message }))
      : conversation;
  if (!/^(turn\/|item\/|error$)/.test(event) || !('turn_id' in data) || !data.turn_id) return conversation;
  return changeTurn(conversation, data.turn_id, (turn) => applyToTurn(turn, heard));
}
