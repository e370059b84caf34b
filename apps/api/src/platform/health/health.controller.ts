import { ApiError } from '@codex-fleet/backend/api-error';
import { LOGGER, type Logger } from '@codex-fleet/backend/logger';
import type { HealthResponse, ReadyResponse } from '@codex-fleet/contracts';
import { Controller, Get, Inject } from '@nestjs/common';
import { AlwaysOn, Public } from '../access/route-decorators';
import { Database } from '../database/database';
import { outageIn } from '../database/outage';

@Controller()
@Public()
@AlwaysOn()
export class HealthController {
  constructor(
    private readonly database: Database,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** Answers while the process runs. It does not touch the database. */
  @Get('health')
  health(): HealthResponse {
    return { alive: true };
  }

  /** Answers while the database does, unless it has turned out to be read-only. */
  @Get('ready')
  async ready(): Promise<ReadyResponse> {
    try {
      await this.database.checkReady();
      return { ready: true };
    } catch (err) {
      const outage = outageIn(err) ?? 'The database does not answer';
      this.logger.error({ err }, outage);
      throw new ApiError(503, outage);
    }
  }
}
