import type { SnakeCased, ThreadItem, TurnError } from '@codex-fleet/protocol';
import type { Page, PageQuery } from './common';
import type { ResumeThreadRequest } from './threads';

export type TurnInput =
  | { type: 'text'; text: string }
  | { type: 'attachment'; attachment_id: string }
  | { type: 'skill'; name: string }
  /** The facts in the project's `.codex/memory.md`, if it has any. */
  | { type: 'memory' };

export interface SubmitTurnRequest extends ResumeThreadRequest {
  input: TurnInput[];
  /** A repeat with the same key gets the first answer, and starts nothing. The latest 1,000 are kept, in memory. */
  idempotency_key?: string;
  /** In `plan` mode Codex changes nothing, and may ask questions. The thread stays in the mode. */
  mode?: 'default' | 'plan';
}

export interface SubmitTurnResponse {
  /** Input that comes during a turn joins that turn. */
  turn_id: string;
}

export type TurnOutcome = 'success' | 'interrupted' | 'failed';

/** A message, a command, a change to files or the like. */
export type Item = SnakeCased<ThreadItem>;

export interface TurnSummary {
  turn_id: string;
  status: TurnOutcome | 'in_progress';
  error: SnakeCased<TurnError> | null;
  started_at: string | null;
  completed_at: string | null;
  items: Item[];
}

export interface HistoryQuery extends PageQuery {
  sort_direction?: 'asc' | 'desc';
}

export interface ListTurnsQuery extends HistoryQuery {
  items_view?: 'none' | 'summary' | 'full';
}

export type ListTurnsResponse = Page<TurnSummary>;

export interface ListItemsQuery extends HistoryQuery {
  turn_id?: string;
}

export interface ItemEntry {
  turn_id: string;
  item: Item;
}

export type ListItemsResponse = Page<ItemEntry>;
