import type {
  ListItemsResponse,
  ListTurnsResponse,
  SubmitTurnResponse,
  SuccessResponse,
} from '@codex-fleet/contracts/gateway';
import { Body, Controller, Get, Query, Res } from '@nestjs/common';
import type { Response } from 'express';
import { Action, SUCCESS, ThreadId } from '../../platform/http/inputs';
import { LiveThreads } from '../threads/live-threads';
import { TurnHistory } from './turn-history';
import { ListItemsDto, ListTurnsDto, SubmitTurnDto } from './turns.dto';
import { TurnsService } from './turns.service';

@Controller('api/v2/threads/:thread_id')
export class TurnsController {
  constructor(
    private readonly turns: TurnsService,
    private readonly history: TurnHistory,
    private readonly live: LiveThreads,
  ) {}

  /** Starts a turn, or steers the running one. Subscribing with the answer's Last-Event-ID header gives all of it. */
  @Action('turns')
  async submit(
    @ThreadId() threadId: string,
    @Body() body: SubmitTurnDto,
    @Res({ passthrough: true }) response: Response,
  ): Promise<SubmitTurnResponse> {
    const turn_id = await this.turns.submit(threadId, body);
    response.setHeader('Last-Event-ID', this.live.joiningPointOf(threadId, turn_id));
    return { turn_id };
  }

  /** Interrupts the running turn, if there is one. */
  @Action('turns/interrupt')
  async interrupt(@ThreadId() threadId: string): Promise<SuccessResponse> {
    await this.turns.interrupt(threadId);
    return SUCCESS;
  }

  /** Starts a turn that replaces the history with a summary. */
  @Action('compact')
  async compact(@ThreadId() threadId: string): Promise<SuccessResponse> {
    await this.turns.compact(threadId);
    return SUCCESS;
  }

  /** Pages through a thread's turns, oldest first. */
  @Get('turns')
  listTurns(@ThreadId() threadId: string, @Query() query: ListTurnsDto): Promise<ListTurnsResponse> {
    return this.history.turns(threadId, query);
  }

  /** Pages through the items of a thread or of one turn, oldest first. */
  @Get('items')
  listItems(@ThreadId() threadId: string, @Query() query: ListItemsDto): Promise<ListItemsResponse> {
    return this.history.items(threadId, query);
  }
}
