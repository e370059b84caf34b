import type { ErrorEnvelope } from '@codex-fleet/contracts';
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import type { Response } from 'express';
import { STATUS_CODES } from 'node:http';
import type { Logger } from '../logging/logger';
import { ApiError } from './api-error';
import { HostGone } from '../database/host-gone';

function statusOf(error: unknown): number {
  if (error instanceof HttpException) return error.getStatus();
  // Express and its middleware mark the errors that are the client's fault with a status.
  const status = error instanceof Error && 'status' in error ? error.status : undefined;
  return typeof status === 'number' ? status : 500;
}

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

  /** Other code's messages are never passed on, because they may quote the request. */
  private toApiError(thrown: unknown): ApiError {
    if (thrown instanceof ApiError) return thrown;
    if (thrown instanceof HostGone) return new ApiError(404, 'Host not found');
    const status = statusOf(thrown);
    if (status === 404) return new ApiError(404, 'Route not found');
    if (status >= 400 && status < 500) return new ApiError(status, STATUS_CODES[status] ?? 'Bad Request');
    this.logger.error({ err: thrown }, 'Unexpected error');
    return new ApiError(500, 'Unexpected error');
  }
}
