import type { AuditAction } from '@codex-fleet/contracts';
import { countOf, optional, type Sentence, wordingFor } from './sentence';

type Naming = (name: string | undefined) => string;

const agents: Naming = () => 'AGENTS.md';
const config: Naming = () => 'the config';
const command: Naming = (name) => (name ? `the slash command ${name}` : 'a slash command');
const memory: Naming = (id) => (id ? `the memory ${id}` : 'a memory');

/** The server writes an author as `admin`, `admin SUBJECT` or `host NAME`. */
function subjectOf(author: string | undefined): string {
  if (!author) return 'Someone';
  if (author === 'admin') return 'An admin';
  return author.startsWith('host ') ? author.slice('host '.length) : `The ${author}`;
}

const changed =
  (verb: string, naming: Naming): Sentence =>
  ({ author, name, status }) =>
    `${subjectOf(author)} ${verb} ${naming(name)}${status === 'unchanged' ? ', with no change' : ''}`;

const fetched =
  (naming: Naming): Sentence =>
  ({ name }, host) =>
    `${host} fetched ${naming(name)}`;

const MCP_TOOLS = {
  memory_store: 'store a memory',
  memory_retrieve: 'read a memory',
  memory_search: 'search its memories',
  memory_delete: 'delete a memory',
};

const MCP_METHODS = {
  initialize: 'connect to the memory server',
  'server/discover': 'see what the memory server offers',
  ping: 'see whether the memory server answers',
  'tools/list': 'list the memory tools',
  'resources/list': 'list its memories',
  'resources/templates/list': 'see how memories are addressed',
};

const mcpCall: Sentence = ({ method, name, success, error_message }, host) => {
  const requests = {
    ...MCP_METHODS,
    'tools/call': wordingFor(name, MCP_TOOLS, `use the tool ${name ?? 'that it did not name'}`),
    'resources/read': `read ${name ?? 'a memory'}`,
  };
  const request = wordingFor(method, requests);
  const other =
    method === 'notifications/initialized'
      ? 'connected to the memory server'
      : `sent ${method ?? 'a message'} to the memory server`;
  const failure = success === 'false' ? `, which failed${optional(': ', error_message)}` : '';
  return `Codex on ${host} ${request ? `asked to ${request}` : other}${failure}`;
};

/** What happened to the config, AGENTS.md, slash commands and memories. */
export const DOCUMENT_SENTENCES = {
  'agents.store': changed('saved', agents),
  'agents.restore': changed('restored a version of', agents),
  'agents.delete': changed('deleted', agents),
  'agents.retrieve': fetched(agents),
  'config.store': changed('saved', config),
  'config.restore': changed('restored a version of', config),
  'config.delete': changed('deleted', config),
  'config.retrieve': fetched(config),
  'slash.store': changed('saved', command),
  'slash.restore': changed('restored a version of', command),
  'slash.delete': changed('retired', command),
  'slash.retrieve': fetched(command),
  'document.erase_history': ({ name, versions }) =>
    `An admin erased ${countOf(versions, 'earlier version')} of ${name ?? 'a document'}`,
  'slash.history_trimmed': ({ versions }, host) =>
    `The server dropped ${countOf(versions, 'old version')} of slash commands from ${host}, to make room`,
  'memory.store': ({ id }, host) => `${host} stored ${memory(id)}`,
  'memory.delete': ({ id }, host) => `${host} deleted ${memory(id)}`,
  'admin.memory.delete': ({ id }, host) => `An admin deleted ${memory(id)} of ${host}`,
  'mcp.access': mcpCall,
} satisfies Partial<Record<AuditAction, Sentence>>;
