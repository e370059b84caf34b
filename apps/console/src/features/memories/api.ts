import type { McpLogResponse, SearchMemoriesResponse } from '@codex-fleet/contracts';
import { type Params, useDelete, useGet } from '../../shared/queries';

export const useMemories = (params: Params) => useGet<SearchMemoriesResponse>('mcp/memories', params);
export const useDeleteMemory = (recordId: number | undefined) => useDelete(`mcp/memories/${String(recordId)}`);
export const useMcpCalls = () => useGet<McpLogResponse>('mcp/logs', { limit: 100 });
