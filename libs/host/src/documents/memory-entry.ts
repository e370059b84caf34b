// The server's config names its memory server by a URL and the host's key. A config.toml is often in a dotfile
// repository, so on a host the entry runs cdx, which has the key and trusts the fleet's authority.
import { shellQuote } from '@codex-fleet/util/shell-quote';
import { isTable, tableAt, type TomlTable, valueAt } from '@codex-fleet/util/toml';
import { homedir } from 'node:os';

export const MEMORY_SERVER_COMMAND = '--memory-server';
export const ENTRY_PATH = ['mcp_servers', 'cdx'];

const PROXIES = ['http_proxy', 'https_proxy', 'all_proxy', 'no_proxy'];
/** Codex hands an MCP server few variables but those that its entry names. */
const VARIABLES = [
  ...['CODEX_HOME', 'XDG_DATA_HOME', 'CDX_CA_FILE', 'CODEX_CA_CERTIFICATE', 'SSL_CERT_FILE', 'NODE_EXTRA_CA_CERTS'],
  'CODEX_SYNC_ALLOW_INSECURE',
  ...PROXIES.flatMap((name) => [name, name.toUpperCase()]),
];

/** The key in an entry as the server, the older wrapper and cdx 0.1.0 write it. */
export function hostKeyIn(config: TomlTable): string | undefined {
  const header = valueAt(config, [...ENTRY_PATH, 'http_headers', 'Authorization']);
  return typeof header === 'string' ? /^Bearer ([0-9a-f]{64})$/.exec(header)?.[1] : undefined;
}

export const withEntry = (config: TomlTable, cdx: TomlTable): TomlTable => ({
  ...config,
  mcp_servers: { ...tableAt(config, 'mcp_servers'), cdx },
});

/** The URL and the headers of an entry that has a key. */
export function keyedPartOf(config: TomlTable): TomlTable | undefined {
  const entry = valueAt(config, ENTRY_PATH);
  if (!hostKeyIn(config) || !isTable(entry)) return undefined;
  return Object.fromEntries(Object.entries(entry).filter(([key]) => key === 'url' || key === 'http_headers'));
}

/** From `$HOME` where it can be, so that machines with the same dotfiles write the same entry. */
export function entryFor(program: string): TomlTable {
  const home = homedir();
  const word = program.startsWith(`${home}/`)
    ? `"$HOME"${shellQuote(program.slice(home.length))}`
    : shellQuote(program);
  return { command: '/bin/sh', args: ['-c', `exec ${word} ${MEMORY_SERVER_COMMAND}`], env_vars: VARIABLES };
}
