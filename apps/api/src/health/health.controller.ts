import type { HealthResponse, ReadyResponse } from '@codex-fleet/contracts';
import { ApiError } from '@codex-fleet/service/api-error';
import { LOGGER, type Logger } from '@codex-fleet/service/logger';
import { Controller, Get, Inject } from '@nestjs/common';
import { AlwaysOn, Public } from '../access/route-marks';
import { Database } from '../database/database';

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

  /** Answers while the database does. */
  @Get('ready')
  async ready(): Promise<ReadyResponse> {
    try {
      await this.database.reader.query('SELECT 1 FROM settings LIMIT 1');
      return { ready: true };
    } catch (err) {
      this.logger.error({ err }, 'The database does not answer');
      throw new ApiError(503, 'The database does not answer');
    }
  }
}
