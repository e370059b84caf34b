import type {
  DocumentHistoryResponse,
  DocumentVersion,
  DocumentVersionInfo,
  ErasedHistoryResponse,
  SavedDocument,
} from '@codex-fleet/contracts';
import { Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { IdParam } from '../../platform/http/id-param';
import { ConfigChecker } from './config/config-checker';
import { AdminAuthor, type Author } from './store/author';
import {
  AGENTS,
  CONFIG,
  type DocumentName,
  DocumentStore,
  factsOf,
  slashCommand,
  type Summary,
} from './store/document-store';
import { HistoryQuery } from './store/documents.dto';

const toInfo = (version: Summary): DocumentVersionInfo => ({
  id: version.id,
  kind: version.kind,
  name: version.name,
  ...factsOf(version),
  author: version.author,
  source_host_id: version.sourceHostId,
  retired: version.retired,
});

@Controller('admin')
export class HistoryController {
  constructor(
    private readonly documents: DocumentStore,
    private readonly checker: ConfigChecker,
  ) {}

  /** The versions of AGENTS.md, newest first. */
  @Get('agents/history')
  ofAgents(@Query() query: HistoryQuery): Promise<DocumentHistoryResponse> {
    return this.history(AGENTS, query);
  }

  /** The versions of the config, newest first. */
  @Get('config/history')
  ofConfig(@Query() query: HistoryQuery): Promise<DocumentHistoryResponse> {
    return this.history(CONFIG, query);
  }

  /** The versions of a slash command, newest first. */
  @Get('slash-commands/:filename/history')
  ofSlashCommand(@Param('filename') filename: string, @Query() query: HistoryQuery): Promise<DocumentHistoryResponse> {
    return this.history(slashCommand(filename), query);
  }

  /** Erases every earlier version of AGENTS.md. */
  @Delete('agents/history')
  async eraseAgents(@AdminAuthor() by: Author): Promise<ErasedHistoryResponse> {
    return { erased: await this.documents.eraseHistory(AGENTS, by) };
  }

  /** Erases every earlier version of the config. */
  @Delete('config/history')
  async eraseConfig(@AdminAuthor() by: Author): Promise<ErasedHistoryResponse> {
    return { erased: await this.documents.eraseHistory(CONFIG, by) };
  }

  /** Erases every earlier version of a slash command, and of a retired one all but its name. */
  @Delete('slash-commands/:filename/history')
  async eraseSlashCommand(
    @Param('filename') filename: string,
    @AdminAuthor() by: Author,
  ): Promise<ErasedHistoryResponse> {
    return { erased: await this.documents.eraseHistory(slashCommand(filename), by) };
  }

  /** One version of a document, with its content. */
  @Get('document-versions/:id')
  async get(@IdParam() id: number): Promise<DocumentVersion> {
    const version = await this.documents.version(id);
    return { ...toInfo(version), ...this.documents.open(version) };
  }

  /** Saves an earlier version again as the newest. The history in between stays. */
  @Post('document-versions/:id/restore')
  async restore(@IdParam() id: number, @AdminAuthor() by: Author): Promise<SavedDocument> {
    const version = await this.documents.version(id);
    const draft = this.documents.draftOf(version);
    if (version.kind === 'config') await this.checker.check(draft.content);
    const { status, saved } = await this.documents.save(version, by, () => draft, 'restore');
    return { status, ...factsOf(saved) };
  }

  private async history(name: DocumentName, { limit, before }: HistoryQuery): Promise<DocumentHistoryResponse> {
    return { versions: (await this.documents.history(name, limit, before)).map(toInfo) };
  }
}
