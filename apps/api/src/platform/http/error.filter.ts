import { ApiError } from '@codex-fleet/backend/api-error';
import type { Logger } from '@codex-fleet/backend/logger';
import { refusalFor } from '@codex-fleet/backend/refusal';
import type { ErrorEnvelope } from '@codex-fleet/contracts';
import { type ArgumentsHost, Catch, type ExceptionFilter } from '@nestjs/common';
import type { Response } from 'express';
import { HostGone, outageIn } from '../database/outage';
import { tlsProblemIn } from '../database/tls-problem';

@Catch()
export class ErrorFilter implements ExceptionFilter {
  constructor(private readonly logger: Logger) {}

  catch(thrown: unknown, host: ArgumentsHost): void {
    const { status, message, extra, headers } = this.toApiError(thrown);
    const response = host.switchToHttp().getResponse<Response>();
    if (response.headersSent) response.destroy();
    else
      response
        .status(status)
        .set(headers)
        .json({ status: 'error', message, ...extra } satisfies ErrorEnvelope);
  }

  private toApiError(thrown: unknown): ApiError {
    if (thrown instanceof HostGone) return new ApiError(404, 'Host not found');
    const outage = outageIn(thrown);
    if (!outage) return refusalFor(thrown, this.logger);
    this.logger.error({ code: (thrown as NodeJS.ErrnoException).code, reason: tlsProblemIn(thrown) }, outage);
    return new ApiError(503, outage, {}, { 'Retry-After': '5' });
  }
}
