export interface WebUiOk {
  ok: true;
}

export interface WebUiError {
  ok: false;
  error: string;
}

export interface WebUiMessageRequest {
  /** At most 16,384 characters. */
  text: string;
}

export interface WebUiPathRequest {
  path?: string | null;
  resume_path?: string;
}

export interface WebUiResumed extends WebUiOk {
  resume_path: string | null;
}

export interface WebUiSession {
  path: string;
  name: string;
  mtimeMs: number;
  size: number;
}

export interface WebUiSessions {
  /** The latest first. */
  sessions: WebUiSession[];
  current: string | null;
}

export interface WebUiMessages {
  /** The last 100. */
  messages: { role: 'user' | 'assistant'; text: string }[];
}

export interface WebUiHistoryEntry {
  resume_path: string;
  workdir: string;
  last_used: number;
}

export interface WebUiProjects {
  groups: Record<string, WebUiHistoryEntry[]>;
}

export interface WebUiConfig {
  model: string;
  'tools.web_search_request': boolean;
  use_streamable_shell: boolean;
  sandbox_mode: string;
  approval_policy: string;
  instructions_extra: string;
}

export interface WebUiStatus {
  resumed: boolean;
  resume_path: string | null;
  resume_meta: Omit<WebUiSession, 'path'> | null;
  memory: string[];
  config: WebUiConfig;
}

/** Each event of `GET /events`, by its name. */
export interface WebUiEvents {
  status: WebUiStatus;
  delta: { text: string };
  message: { text: string };
  tool: { name: string; detail: string };
  system: { text: string };
  stderr: { text: string };
  error: { text: string };
}
