import type { WireTime } from './envelope';

export interface Memory {
  id: string;
  /** Null while a pruned host's memories wait for its name to enrol again. */
  host_id: number | null;
  /** The host's name, for admins only. */
  host: string | null;
  /** For admins only: what `DELETE /admin/mcp/memories/{id}` takes. */
  record_id?: number;
  content: string;
  metadata: Record<string, unknown> | null;
  tags: string[];
  created_at: WireTime;
  updated_at: WireTime;
  score: number | null;
}

export interface StoreMemoryResponse {
  status: 'created' | 'updated' | 'unchanged';
  id: string;
  memory: Memory;
}

export interface RetrieveMemoryResponse {
  status: 'found' | 'missing';
  id: string;
  memory: Memory | null;
}

export interface SearchMemoriesResponse {
  status: 'ok';
  query: string;
  host_id?: number | null;
  limit: number;
  count: number;
  matches: Memory[];
}

export interface DeleteMemoryResponse {
  status: 'deleted' | 'missing';
  id: string;
}

export interface McpLogEntry {
  id: number;
  host_id: number | null;
  host_fqdn: string | null;
  client_ip: string | null;
  method: string | null;
  name: string | null;
  success: boolean;
  error_code: number | null;
  error_message: string | null;
  created_at: WireTime;
}

export interface McpLogResponse {
  logs: McpLogEntry[];
}
