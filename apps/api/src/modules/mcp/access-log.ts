import type { McpLogEntry } from '@codex-fleet/contracts';
import { objectOf, textOf } from '@codex-fleet/util/json';

export const MCP_ACCESS = 'mcp.access';

export type Access = Omit<McpLogEntry, 'id' | 'host_id' | 'created_at'>;

const brief = (value: unknown): string | null => textOf(value)?.slice(0, 200) ?? null;

/** What was asked for and how it went. Never the arguments, which are the user's notes. */
export function describeAccess(message: unknown, answer: object | undefined): Omit<Access, 'host_fqdn' | 'client_ip'> {
  const { method, params } = objectOf(message);
  const { error, result } = objectOf(answer);
  const { code, message: problem } = objectOf(error);
  return {
    method: brief(method),
    name: brief(objectOf(params).name ?? objectOf(params).uri),
    success: error === undefined && objectOf(result).isError !== true,
    error_code: typeof code === 'number' ? code : null,
    error_message: brief(problem),
  };
}
