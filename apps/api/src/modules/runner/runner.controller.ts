import { IsFlag, Optional } from '@codex-fleet/backend/fields';
import type { RunnerRunResponse, RunnerStatusResponse } from '@codex-fleet/contracts';
import { Body, Controller, Get, Post } from '@nestjs/common';
import { RunnerStatusService } from './runner-status.service';
import { RunnerService, type RunOptions } from './runner.service';

class RunDto implements RunOptions {
  @Optional() @IsFlag() turn = false;
  @Optional() @IsFlag() refresh = false;
}

@Controller('admin/runner')
export class RunnerController {
  constructor(
    private readonly runner: RunnerService,
    private readonly runnerStatus: RunnerStatusService,
  ) {}

  /** The runner's settings and its latest checks. */
  @Get()
  status(): Promise<RunnerStatusResponse> {
    return this.runnerStatus.status();
  }

  /** Has the runner check the login now. `refresh` refreshes it first, and `turn` also asks a model for one word. */
  @Post('run')
  run(@Body() options: RunDto): Promise<RunnerRunResponse> {
    return this.runner.runNow(options);
  }
}
