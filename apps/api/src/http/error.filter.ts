import type { ErrorEnvelope } from '@codex-fleet/contracts';
import { ApiError } from '@codex-fleet/service/api-error';
import type { Logger } from '@codex-fleet/service/logger';
import { refusalFor } from '@codex-fleet/service/refusal';
import { type ArgumentsHost, Catch, type ExceptionFilter } from '@nestjs/common';
import type { Response } from 'express';
import { HostGone } from '../database/host-gone';

@Catch()
export class ErrorFilter implements ExceptionFilter {
  constructor(private readonly logger: Logger) {}

  catch(thrown: unknown, host: ArgumentsHost): void {
    const { status, message, extra, headers } =
      thrown instanceof HostGone ? new ApiError(404, 'Host not found') : refusalFor(thrown, this.logger);
    const response = host.switchToHttp().getResponse<Response>();
    if (response.headersSent) response.destroy();
    else
      response
        .status(status)
        .set(headers)
        .json({ status: 'error', message, ...extra } satisfies ErrorEnvelope);
  }
}
