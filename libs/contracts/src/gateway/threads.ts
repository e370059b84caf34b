import type {
  SnakeCased,
  ThreadBackgroundTerminal,
  ThreadGoal,
  ThreadGoalStatus,
  ThreadSourceKind,
} from '@codex-fleet/protocol';
import type { Page, PageQuery } from './common';
import type { ConfigValues } from './config';

export type ThreadState = 'not_loaded' | 'idle' | 'active' | 'system_error';

export interface GitMetadata {
  sha?: string | null;
  branch?: string | null;
  origin_url?: string | null;
}

export interface ThreadSummary {
  thread_id: string;
  /** Null where an old rollout does not say. */
  model: string | null;
  created_at: string;
  updated_at: string;
  name: string | null;
  /** Its first message. */
  preview: string;
  cwd: string;
  /** A thread outside `WORKSPACE_ROOTS` can be read, but not run. */
  in_workspace: boolean;
  status: ThreadState;
  /** For an approval or an answer. */
  waiting: boolean;
  archived: boolean;
  source: string;
  model_provider: string;
  reasoning_effort: string | null;
  parent_thread_id: string | null;
  forked_from_id: string | null;
  git_info: GitMetadata | null;
  rollout_path: string | null;
}

/** The counts are the thread's so far, and `input_tokens` includes the cached ones. */
export interface TokenUsage {
  input_tokens: number;
  cached_input_tokens: number;
  output_tokens: number;
  reasoning_output_tokens: number;
  context_tokens: number;
  context_window: number | null;
}

export interface SearchThreadsQuery extends PageQuery {
  /** Looked for in the messages. */
  search_term: string;
  archived?: boolean;
}

export interface ThreadDetails extends ThreadSummary {
  config_overrides: ConfigValues;
  active_turn_id: string | null;
  /** Null until this gateway has seen a response in it. */
  token_usage: TokenUsage | null;
  /** Subscribe with this as `Last-Event-ID` to get the running turn from its start, and all that follows. */
  last_event_id: string;
}

export interface ResumeThreadRequest {
  /** Settings for this thread alone, which it keeps. */
  config_overrides?: ConfigValues;
}

export interface CreateThreadRequest extends ResumeThreadRequest {
  cwd?: string;
  model?: string;
}

export interface CreateThreadResponse {
  thread_id: string;
  model: string;
}

export interface ListThreadsQuery extends PageQuery {
  sort_key?: 'created_at' | 'updated_at' | 'recency_at';
  sort_direction?: 'asc' | 'desc';
  archived?: boolean;
  cwd?: string;
  search_term?: string;
  parent_thread_id?: string;
  model_providers?: string[];
  source_kinds?: ThreadSourceKind[];
}

export interface ListThreadsResponse {
  threads: ThreadSummary[];
  next_cursor: string | null;
}

export interface ResumeThreadResponse {
  success: true;
  thread_id: string;
}

export interface ArchiveThreadResponse {
  success: true;
  rollout_path: string | null;
}

export interface ForkThreadRequest {
  /** The last turn that the fork keeps. All by default. */
  turn_id?: string;
}

export interface ForkThreadResponse {
  new_thread_id: string;
}

export interface RollbackThreadRequest {
  /** The last turn to keep. */
  turn_id: string;
}

export interface RollbackThreadResponse {
  success: true;
  current_turn_id: string;
}

export interface UpdateMetadataRequest {
  name?: string;
  /** A field that is left out stays, and null clears one. */
  git_info?: GitMetadata;
}

export interface SetGoalRequest {
  objective?: string;
  status?: ThreadGoalStatus;
  token_budget?: number;
}

export interface GoalResponse {
  goal: SnakeCased<ThreadGoal> | null;
}

export interface ClearGoalResponse {
  cleared: boolean;
}

export type ListTerminalsResponse = Page<SnakeCased<ThreadBackgroundTerminal>>;

export interface TerminateTerminalResponse {
  terminated: boolean;
}
