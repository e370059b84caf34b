import type { ListTerminalsResponse, SuccessResponse, TerminateTerminalResponse } from '@codex-fleet/contracts/gateway';
import { snakeKeys } from '@codex-fleet/protocol';
import { Controller, Delete, Get, Param, Query } from '@nestjs/common';
import { Codex } from '../../platform/codex/codex';
import { PageDto, SUCCESS, ThreadId } from '../../platform/http/inputs';
import { ThreadCatalogue } from './thread-catalogue';

@Controller('api/v2/threads/:thread_id/background-terminals')
export class TerminalsController {
  constructor(
    private readonly codex: Codex,
    private readonly catalogue: ThreadCatalogue,
  ) {}

  /** Lists the commands that still run after their tool call. */
  @Get()
  async list(@ThreadId() threadId: string, @Query() { limit, cursor }: PageDto): Promise<ListTerminalsResponse> {
    if (!(await this.canHaveAny(threadId))) return { data: [], next_cursor: null };
    return snakeKeys(await this.codex.request('thread/backgroundTerminals/list', { threadId, limit, cursor }));
  }

  /** Ends them all. */
  @Delete()
  async clean(@ThreadId() threadId: string): Promise<SuccessResponse> {
    if (await this.canHaveAny(threadId)) await this.codex.request('thread/backgroundTerminals/clean', { threadId });
    return SUCCESS;
  }

  /** Ends one. */
  @Delete(':process_id')
  async terminate(
    @ThreadId() threadId: string,
    @Param('process_id') processId: string,
  ): Promise<TerminateTerminalResponse> {
    if (!(await this.canHaveAny(threadId))) return { terminated: false };
    return this.codex.request('thread/backgroundTerminals/terminate', { threadId, processId });
  }

  private async canHaveAny(threadId: string): Promise<boolean> {
    return (await this.catalogue.read(threadId)).status.type !== 'notLoaded';
  }
}
