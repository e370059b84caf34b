import type { DocumentResponse, RetrieveAgentsResponse, SavedDocument } from '@codex-fleet/contracts';
import { Body, Controller, Get, Post } from '@nestjs/common';
import { CurrentHost, HostRoute } from '../hosts/host-key.guard';
import type { Host } from '../hosts/host.entity';
import { DocumentChanges } from './document-changes';
import { AdminAuthor, type Author } from './store/author';
import { AGENTS, DocumentStore, factsOf } from './store/document-store';
import { checkHash, conflictOf, KnownHashDto, StoreAgentsDto } from './store/documents.dto';

@Controller()
export class AgentsController {
  constructor(
    private readonly documents: DocumentStore,
    private readonly changes: DocumentChanges,
  ) {}

  /** The fleet's AGENTS.md, unless the caller's `sha256` shows that it has it. */
  @Post('agents/retrieve')
  @HostRoute()
  retrieve(@CurrentHost() host: Host, @Body() { sha256 }: KnownHashDto): Promise<RetrieveAgentsResponse> {
    return this.changes.agents(host, sha256);
  }

  /** The fleet's AGENTS.md. */
  @Get('admin/agents')
  get(): Promise<DocumentResponse> {
    return this.documents.show(AGENTS);
  }

  /** Replaces the fleet's AGENTS.md. A `sha256` is that of the new content. */
  @Post('admin/agents/store')
  async store(
    @Body() { content, sha256, base_sha256 }: StoreAgentsDto,
    @AdminAuthor() by: Author,
  ): Promise<SavedDocument> {
    checkHash(content, sha256);
    const { status, saved } = await this.documents.save(
      AGENTS,
      by,
      (current) => conflictOf(current, content, base_sha256) ?? { content },
    );
    return { status, ...factsOf(saved) };
  }
}
