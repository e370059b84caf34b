import type { ClearGoalResponse, GoalResponse } from '@codex-fleet/contracts/gateway';
import { snakeKeys } from '@codex-fleet/protocol';
import { Body, Controller, Delete, Get, Put } from '@nestjs/common';
import { Codex } from '../../platform/codex/codex';
import { ThreadId } from '../../platform/http/inputs';
import { FleetService } from '../fleet/fleet.service';
import { ThreadLoader } from './thread-loader';
import { SetGoalDto } from './threads.dto';

@Controller('api/v2/threads/:thread_id/goal')
export class GoalsController {
  constructor(
    private readonly codex: Codex,
    private readonly fleet: FleetService,
    private readonly loader: ThreadLoader,
  ) {}

  /** Reads a thread's goal. */
  @Get()
  async read(@ThreadId() threadId: string): Promise<GoalResponse> {
    return snakeKeys(await this.codex.request('thread/goal/get', { threadId }));
  }

  /** Sets or changes the goal. While it is active, Codex starts turns by itself. */
  @Put()
  async set(@ThreadId() threadId: string, @Body() body: SetGoalDto): Promise<GoalResponse> {
    const { objective, status, token_budget: tokenBudget } = body;
    if ((status ?? 'active') === 'active') await this.fleet.admit(threadId);
    const set = () => this.codex.request('thread/goal/set', { threadId, objective, status, tokenBudget });
    return snakeKeys(await this.loader.whileLoaded(threadId, set));
  }

  /** Removes the goal. */
  @Delete()
  clear(@ThreadId() threadId: string): Promise<ClearGoalResponse> {
    return this.codex.request('thread/goal/clear', { threadId });
  }
}
