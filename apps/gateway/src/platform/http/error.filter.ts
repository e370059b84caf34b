import { ValidationFailed } from '@codex-fleet/backend/api-error';
import type { Logger } from '@codex-fleet/backend/logger';
import { refusalFor } from '@codex-fleet/backend/refusal';
import type { GatewayErrorResponse } from '@codex-fleet/contracts/gateway';
import { type ArgumentsHost, Catch, type ExceptionFilter } from '@nestjs/common';
import type { Response } from 'express';
import { codeFor, GatewayError, invalid } from './gateway-error';
import { isWebUiRoute, sendWebUiError } from './webui-answers';

@Catch()
export class ErrorFilter implements ExceptionFilter {
  constructor(private readonly logger: Logger) {}

  catch(thrown: unknown, host: ArgumentsHost): void {
    const refusal =
      thrown instanceof ValidationFailed
        ? invalid(Object.values(thrown.errors).flat().join('; '))
        : refusalFor(thrown, this.logger);
    const { status, message, headers } = refusal;
    const code = refusal instanceof GatewayError ? refusal.code : codeFor(status);
    const body: GatewayErrorResponse = { error: { code, message } };
    const response = host.switchToHttp().getResponse<Response>();
    if (response.headersSent) response.destroy();
    else if (isWebUiRoute(response.req)) sendWebUiError(response.status(status).set(headers), message);
    else response.status(status).set(headers).json(body);
  }
}
