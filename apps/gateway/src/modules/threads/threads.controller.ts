import type {
  ArchiveThreadResponse,
  CreateThreadResponse,
  ForkThreadResponse,
  ListThreadsResponse,
  ResumeThreadResponse,
  RollbackThreadResponse,
  SuccessResponse,
  ThreadDetails,
} from '@codex-fleet/contracts/gateway';
import { Body, Controller, Delete, Get, Patch, Query } from '@nestjs/common';
import { Action, SUCCESS, ThreadId } from '../../platform/http/inputs';
import { ThreadCatalogue } from './thread-catalogue';
import {
  CreateThreadDto,
  ForkThreadDto,
  ListThreadsDto,
  OverridesDto,
  RollbackThreadDto,
  SearchThreadsDto,
  UpdateMetadataDto,
} from './threads.dto';
import { ThreadsService } from './threads.service';

@Controller('api/v2')
export class ThreadsController {
  constructor(
    private readonly threads: ThreadsService,
    private readonly catalogue: ThreadCatalogue,
  ) {}

  /** Starts a thread. */
  @Action('threads')
  create(@Body() { cwd, model, config_overrides }: CreateThreadDto): Promise<CreateThreadResponse> {
    return this.threads.create(cwd, { ...config_overrides, ...(model && { model }) });
  }

  /** Lists threads, newest first, wherever they were started. */
  @Get('threads')
  list(@Query() query: ListThreadsDto): Promise<ListThreadsResponse> {
    return this.catalogue.list(query);
  }

  /** Lists the threads whose messages hold a text. */
  @Get('thread-search')
  search(@Query() query: SearchThreadsDto): Promise<ListThreadsResponse> {
    return this.catalogue.search(query);
  }

  /** Reads a thread without resuming it. */
  @Get('threads/:thread_id')
  read(@ThreadId() threadId: string): Promise<ThreadDetails> {
    return this.catalogue.describe(threadId);
  }

  /** Renames a thread, or changes its git details. */
  @Patch('threads/:thread_id/metadata')
  updateMetadata(@ThreadId() threadId: string, @Body() body: UpdateMetadataDto): Promise<ThreadDetails> {
    return this.threads.updateMetadata(threadId, body);
  }

  /** Deletes a thread and its descendants for good. */
  @Delete('threads/:thread_id')
  async delete(@ThreadId() threadId: string): Promise<SuccessResponse> {
    await this.threads.delete(threadId);
    return SUCCESS;
  }

  /** Loads a thread if it is not loaded, and changes its settings. */
  @Action('threads/:thread_id/resume')
  async resume(@ThreadId() threadId: string, @Body() body: OverridesDto): Promise<ResumeThreadResponse> {
    await this.threads.resume(threadId, body.config_overrides);
    return { success: true, thread_id: threadId };
  }

  /** Archives a thread and its descendants. */
  @Action('threads/:thread_id/archive')
  async archive(@ThreadId() threadId: string): Promise<ArchiveThreadResponse> {
    return { success: true, rollout_path: await this.threads.archive(threadId) };
  }

  /** Brings a thread and its descendants back from the archive. */
  @Action('threads/:thread_id/unarchive')
  async unarchive(@ThreadId() threadId: string): Promise<SuccessResponse> {
    await this.threads.unarchive(threadId);
    return SUCCESS;
  }

  /** Copies a thread, up to and including a turn. */
  @Action('threads/:thread_id/fork')
  async fork(@ThreadId() threadId: string, @Body() body: ForkThreadDto): Promise<ForkThreadResponse> {
    return { new_thread_id: await this.threads.fork(threadId, body.turn_id) };
  }

  /** Keeps a turn and drops the later ones. It does not undo changes to files. */
  @Action('threads/:thread_id/rollback')
  async rollBack(@ThreadId() threadId: string, @Body() body: RollbackThreadDto): Promise<RollbackThreadResponse> {
    await this.threads.rollBack(threadId, body.turn_id);
    return { success: true, current_turn_id: body.turn_id };
  }
}
