import { HttpException } from '@nestjs/common';
import { STATUS_CODES } from 'node:http';
import { ApiError } from './api-error';
import type { Logger } from './logger';

function statusOf(error: unknown): number {
  if (error instanceof HttpException) return error.getStatus();
  // Express and its middleware mark the errors that are the client's fault with a status.
  const status = error instanceof Error && 'status' in error ? error.status : undefined;
  return typeof status === 'number' ? status : 500;
}

/** What the caller is told of something thrown. Other code's messages are never passed on: they may quote the request. */
export function refusalFor(thrown: unknown, logger: Logger): ApiError {
  if (thrown instanceof ApiError) return thrown;
  const status = statusOf(thrown);
  if (status === 404) return new ApiError(404, 'Route not found');
  if (status >= 400 && status < 500) return new ApiError(status, STATUS_CODES[status] ?? 'Bad Request');
  logger.error({ err: thrown }, 'Unexpected error');
  return new ApiError(500, 'Unexpected error');
}
