export type GatewayErrorCode =
  | 'INVALID_REQUEST'
  | 'UNAUTHORIZED'
  | 'FORBIDDEN'
  | 'OUTSIDE_WORKSPACE'
  | 'FLEET_REFUSED'
  | 'NOT_FOUND'
  | 'THREAD_NOT_FOUND'
  | 'CONFLICT'
  | 'TOO_LARGE'
  | 'QUOTA_EXCEEDED'
  | 'INTERNAL_ERROR'
  | 'CODEX_ERROR'
  | 'CODEX_UNAVAILABLE'
  | 'FLEET_UNAVAILABLE'
  | 'CODEX_TIMEOUT'
  | 'STORAGE_FULL';

export interface GatewayErrorResponse {
  error: { code: GatewayErrorCode; message: string };
}

export interface SuccessResponse {
  success: true;
}

export interface PageQuery {
  limit?: number;
  /** The `next_cursor` of the page before. */
  cursor?: string;
}

export interface Page<Item> {
  data: Item[];
  /** Null on the last page. */
  next_cursor: string | null;
}

export interface GatewayHealth {
  ok: true;
}

export interface GatewayStatus {
  version: string;
  codex: { running: boolean; version: string | null; pid: number | null };
  workspace_roots: string[];
  /** Null if this host is not enrolled. `refusal` says why no turn may start, if none may. */
  fleet: { url: string; host: string; refusal: string | null } | null;
}

export interface RpcRequest {
  method: string;
  /** As Codex names them. */
  params?: Record<string, unknown>;
}

export interface RpcResponse {
  /** As Codex gave it. */
  result: Record<string, unknown>;
}

export interface FeedbackRequest {
  /** Such as `bug`, `bad_result` or `good_result`. */
  classification: string;
  reason?: string;
  /** Its rollout is uploaded too. */
  thread_id?: string;
  include_logs?: boolean;
}

export interface FeedbackResponse {
  success: true;
  /** What the report is filed under: the thread's id, or else a new one. */
  thread_id: string;
}
