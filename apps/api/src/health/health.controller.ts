import { Controller, Get, Inject } from '@nestjs/common';
import { Public } from '../access/public.decorator';
import { Database } from '../database/database';
import { ApiError } from '../http/api-error';
import { LOGGER, type Logger } from '../logging/logger';

@Controller()
@Public()
export class HealthController {
  constructor(
    private readonly database: Database,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  @Get('health')
  health(): { alive: true } {
    return { alive: true };
  }

  @Get('ready')
  async ready(): Promise<{ ready: true }> {
    try {
      await this.database.reader.query('SELECT 1 FROM settings LIMIT 1');
      return { ready: true };
    } catch (err) {
      this.logger.error({ err }, 'The database does not answer');
      throw new ApiError(503, 'The database does not answer');
    }
  }
}
