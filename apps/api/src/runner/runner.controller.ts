import type { RunnerRunResponse, RunnerStatusResponse } from '@codex-fleet/contracts';
import { Controller, Get, Post } from '@nestjs/common';
import { RunnerStatusService } from './runner-status.service';
import { RunnerService } from './runner.service';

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

  /** Has the runner check the login now, and waits for it. */
  @Post('run')
  run(): Promise<RunnerRunResponse> {
    return this.runner.runNow();
  }
}
