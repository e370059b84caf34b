import type { Notifications, SnakeCased, TurnError, TurnPlanStep } from '@codex-fleet/protocol';
import type { ApprovalEvents, ApprovalResolved } from './approvals';
import type { ThreadState, TokenUsage } from './threads';
import type { Item, TurnOutcome } from './turns';

interface InTurn {
  thread_id: string;
  turn_id: string;
}

interface OfItem extends InTurn {
  item_id: string;
}

export interface ItemEvent extends OfItem {
  /** `agent_message`, `tool_call` for any kind of tool, or another, such as `user_message` or `reasoning`. */
  item_type: string;
  item: Item;
}

/** Codex's notifications that are given another shape. */
export interface ReshapedEvents {
  'thread/started': { thread_id: string; model: string | null };
  'thread/status/changed': { thread_id: string; status: ThreadState; waiting: boolean };
  'thread/tokenUsage/updated': InTurn & TokenUsage;
  'turn/started': InTurn;
  'turn/completed': InTurn & { status: TurnOutcome; error: SnakeCased<TurnError> | null };
  'turn/plan/updated': InTurn & { plan: string; explanation: string | null; steps: TurnPlanStep[] };
  'item/started': ItemEvent;
  'item/completed': ItemEvent;
  'item/commandExecution/outputDelta': OfItem & { output: string };
  'mcpServer/oauthLogin/completed': { name: string; success: boolean; error: string | null };
  'serverRequest/resolved': ApprovalResolved;
}

/** Those that Codex does not send. */
export interface OwnEvents {
  /** Ends what a new subscriber is told first. */
  'stream/opened': Record<string, never>;
  /** What was missed is no longer kept. Read the thread again. */
  'stream/reset': { message: string };
  /** Input has joined a running turn. It becomes an item once Codex takes it up. */
  'turn/steered': InTurn & { text: string };
  'thread/compacted': InTurn & { removed_turns: number; saved_tokens: number };
  'item/fileChange/outputDelta': OfItem & { file_path: string; change_type: 'added' | 'modified' | 'deleted' };
  'feedback/completed': { thread_id: string; success: boolean; error: string | null };
  'codex/status': { running: boolean; reason: string | null };
}

type PassedOnEvents = { [Name in Exclude<keyof Notifications, keyof ReshapedEvents>]: SnakeCased<Notifications[Name]> };

/** Each event's data, by its name. */
export interface GatewayEvents extends ReshapedEvents, OwnEvents, ApprovalEvents, PassedOnEvents {}

export type GatewayEvent = {
  [Name in keyof GatewayEvents]: { event: Name; data: GatewayEvents[Name] };
}[keyof GatewayEvents];
