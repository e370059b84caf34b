import { ValidationFailed } from '@codex-fleet/backend/api-error';
import { Build } from '@codex-fleet/backend/build';
import { toDto } from '@codex-fleet/backend/dto';
import { LOGGER, type Logger } from '@codex-fleet/backend/logger';
import { describeError, type Memory } from '@codex-fleet/contracts';
import { type CallToolResult, McpServer, ProtocolError, ProtocolErrorCode } from '@modelcontextprotocol/server';
import { Inject, Injectable } from '@nestjs/common';
import { unescape } from 'node:querystring';
import { StorageLimitReached } from '../hosts/storage-limit';
import { MemoryIdDto, SearchMemoriesDto, StoreMemoryDto } from './memories/memories.dto';
import { MemoriesService } from './memories/memories.service';
import { MemorySearchService } from './memories/memory-search.service';
import { MEMORY_TOOLS } from './memory-tools';
import { HANDSHAKE_VERSIONS } from './protocol-versions';

const SCHEME = 'memory://';
const TEMPLATE = {
  name: 'memory_by_id',
  description: 'One memory, by its id',
  uriTemplate: `${SCHEME}{id}`,
  mimeType: 'text/plain',
};

const toResource = ({ id, content }: Memory) => ({
  uri: SCHEME + encodeURIComponent(id),
  name: id,
  description: Array.from(content.slice(0, 160)).slice(0, 80).join(''),
  mimeType: TEMPLATE.mimeType,
});

const toolResult = (text: string, isError: boolean): CallToolResult => ({ isError, content: [{ type: 'text', text }] });

/** Builds the MCP server for one host. It reaches that host's memories, and nothing else. */
@Injectable()
export class MemoryServerFactory {
  constructor(
    private readonly build: Build,
    private readonly memories: MemoriesService,
    private readonly searcher: MemorySearchService,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  // Plain handlers and not registerTool, so that tools validate exactly as the REST routes do.
  create(hostId: number): McpServer {
    const mcp = new McpServer(
      { name: 'codex-fleet', version: this.build.version },
      { supportedProtocolVersions: [...HANDSHAKE_VERSIONS] },
    );
    const { server } = mcp;
    server.registerCapabilities({ tools: { listChanged: false }, resources: { subscribe: false, listChanged: false } });
    server.setRequestHandler('tools/list', () => ({ tools: MEMORY_TOOLS }));
    server.setRequestHandler('tools/call', ({ params }) =>
      this.hidingFaults(this.callTool(hostId, params.name, params.arguments ?? {})),
    );
    server.setRequestHandler('resources/templates/list', () => ({ resourceTemplates: [TEMPLATE] }));
    server.setRequestHandler('resources/list', () => this.hidingFaults(this.listResources(hostId)));
    server.setRequestHandler('resources/read', ({ params }) =>
      this.hidingFaults(this.readResource(hostId, params.uri)),
    );
    return mcp;
  }

  private async callTool(hostId: number, name: string, input: unknown): Promise<CallToolResult> {
    const tools = new Map<string, () => Promise<object>>([
      ['memory_store', () => this.memories.store(hostId, toDto(StoreMemoryDto, input))],
      ['memory_retrieve', () => this.memories.retrieve(hostId, toDto(MemoryIdDto, input).id)],
      ['memory_search', () => this.searcher.search(hostId, toDto(SearchMemoriesDto, input))],
      ['memory_delete', () => this.memories.remove(hostId, toDto(MemoryIdDto, input).id)],
    ]);
    const tool = tools.get(name.replaceAll('.', '_'));
    if (!tool) return toolResult(`Unknown tool. The tools are ${[...tools.keys()].join(', ')}.`, true);
    try {
      return toolResult(JSON.stringify(await tool()), false);
    } catch (error) {
      if (error instanceof ValidationFailed) return toolResult(describeError(error), true);
      if (error instanceof StorageLimitReached) return toolResult(error.message, true);
      throw error;
    }
  }

  private async listResources(hostId: number) {
    const { matches } = await this.searcher.search(hostId, { query: '', tags: [], limit: 20 });
    return { resources: matches.map(toResource) };
  }

  private async readResource(hostId: number, uri: string) {
    const { memory } = uri.startsWith(SCHEME)
      ? await this.memories.retrieve(hostId, unescape(uri.slice(SCHEME.length)))
      : {};
    if (!memory) throw new ProtocolError(ProtocolErrorCode.InvalidParams, 'Memory not found');
    return { contents: [{ ...toResource(memory), text: memory.content }] };
  }

  /** The SDK would send any error's own message to the caller. */
  private async hidingFaults<Result>(work: Promise<Result>): Promise<Result> {
    try {
      return await work;
    } catch (err) {
      if (err instanceof ProtocolError) throw err;
      this.logger.error({ err }, 'Unexpected error');
      throw new ProtocolError(ProtocolErrorCode.InternalError, 'Unexpected error');
    }
  }
}
