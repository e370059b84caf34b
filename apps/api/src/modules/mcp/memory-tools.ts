import type { Tool } from '@modelcontextprotocol/server';
import { MEMORY_LIMITS } from './memories/memories.dto';

const id = { type: 'string', description: 'A slug or UUID: letters, digits, dots, colons, dashes and underscores.' };
const tags = {
  type: 'array',
  items: { type: 'string', maxLength: MEMORY_LIMITS.tagLength },
  maxItems: MEMORY_LIMITS.tags,
};

// Codex asks for approval, which `codex exec` cannot give, unless a tool is read-only or harmless and closed.
const READS = { readOnlyHint: true, openWorldHint: false };

export const MEMORY_TOOLS: Tool[] = [
  {
    name: 'memory_store',
    description: 'Save a note for later sessions on this machine. Give the id of an existing memory to replace it.',
    inputSchema: {
      type: 'object',
      properties: {
        content: { type: 'string', maxLength: MEMORY_LIMITS.content },
        tags,
        metadata: { type: 'object' },
        id,
      },
      required: ['content'],
    },
    annotations: { readOnlyHint: false, destructiveHint: false, openWorldHint: false },
  },
  {
    name: 'memory_retrieve',
    description: 'Read one saved memory by its id.',
    inputSchema: { type: 'object', properties: { id }, required: ['id'] },
    annotations: READS,
  },
  {
    name: 'memory_search',
    description:
      'Search saved memories by words, best match first. An empty query lists the newest. A result has all the tags given.',
    inputSchema: {
      type: 'object',
      properties: {
        query: { type: 'string' },
        tags,
        limit: { type: 'integer', minimum: 1, maximum: MEMORY_LIMITS.results },
      },
      required: ['query'],
    },
    annotations: READS,
  },
  {
    name: 'memory_delete',
    description: 'Delete one saved memory for good.',
    inputSchema: { type: 'object', properties: { id }, required: ['id'] },
    annotations: { readOnlyHint: false, destructiveHint: true, idempotentHint: true, openWorldHint: false },
  },
];
