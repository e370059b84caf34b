import type { LoggerService } from '@nestjs/common';
import type { Logger } from './logger';

/** Nest's own messages, such as a scheduled job's failure. Its start-up chatter is only for debugging. */
export const nestLogger = (logger: Logger): LoggerService => ({
  log: (message: unknown) => logger.debug(String(message)),
  warn: (message: unknown) => logger.warn(String(message)),
  error: (err: unknown) => logger.error({ err }, 'Unexpected error'),
});
