import { ApiError } from '@codex-fleet/backend/api-error';
import { parseBaseUrl } from '@codex-fleet/backend/base-url';
import { bearerTokenIn } from '@codex-fleet/backend/bearer';
import { clientAddressOf } from '@codex-fleet/backend/client-address';
import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { Request } from 'express';

export const requestOf = (context: ExecutionContext): Request => context.switchToHttp().getRequest<Request>();

/** PUBLIC_BASE_URL, else the address that the caller used. Undefined if its Host header is unusable. */
export function baseUrlOf(request: Request): string | undefined {
  const configured = request.app.get('public base url') as string | undefined;
  const host = request.host as string | undefined;
  return configured ?? (host && !host.includes('/') ? parseBaseUrl(`${request.protocol}://${host}`) : undefined);
}

export const bearerTokenOf = (request: Request): string | undefined =>
  bearerTokenIn(request.get('authorization')) || undefined;

export const hostKeyOf = (request: Request): string | undefined => request.get('x-api-key') || bearerTokenOf(request);

export const BaseUrl = createParamDecorator((_: unknown, context) => baseUrlOf(requestOf(context)));
export const ClientAddress = createParamDecorator((_: unknown, context) => clientAddressOf(requestOf(context)));

export const RequiredBaseUrl = createParamDecorator((_: unknown, context) => {
  const baseUrl = baseUrlOf(requestOf(context));
  if (!baseUrl) throw new ApiError(422, "The request does not show the server's address. Set PUBLIC_BASE_URL.");
  return baseUrl;
});
