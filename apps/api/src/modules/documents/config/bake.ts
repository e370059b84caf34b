import { parseToml, tableAt, type TomlTable, writeToml } from '@codex-fleet/util/toml';

/** Names that the fleet's own MCP server has had. */
const MANAGED_NAMES = ['cdx', 'codex-memory', 'codex-orchestrator'];

export interface Baking {
  /** Absent if the fleet's MCP server is turned off. */
  mcp?: { baseUrl: string; apiKey: string };
  model?: string | null;
  effort?: string | null;
}

/** The fleet's config as one host gets it. */
export function bakeConfig(content: string, { mcp, model, effort }: Baking): string {
  const overrides: TomlTable = { ...(model && { model }), ...(effort && { model_reasoning_effort: effort }) };
  const document = { ...parseToml(content), ...overrides };

  // The active profile would otherwise win over the host's own choice.
  const { profile } = document;
  const profiles = tableAt(document, 'profiles');
  if (typeof profile === 'string' && Object.hasOwn(profiles, profile)) {
    document.profiles = { ...profiles, [profile]: { ...tableAt(profiles, profile), ...overrides } };
  }

  if (mcp) {
    const others = Object.entries(tableAt(document, 'mcp_servers')).filter(([name]) => !MANAGED_NAMES.includes(name));
    const cdx = { url: `${mcp.baseUrl}/mcp`, http_headers: { Authorization: `Bearer ${mcp.apiKey}` } };
    document.mcp_servers = { ...Object.fromEntries(others), cdx };
  }
  return writeToml(document);
}
