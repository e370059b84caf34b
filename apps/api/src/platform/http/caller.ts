import { normalizeAddress } from '@codex-fleet/backend/addresses';
import { ApiError } from '@codex-fleet/backend/api-error';
import { parseBaseUrl } from '@codex-fleet/util/url';
import { bearerTokenIn } from '@codex-fleet/backend/bearer';
import { clientAddressOf, isFromTrustedProxy } from '@codex-fleet/backend/client-address';
import { claimsHttps } from '@codex-fleet/backend/proxy-headers';
import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { Request } from 'express';
import { arrivalOf } from './arrival';

export const requestOf = (context: ExecutionContext): Request => context.switchToHttp().getRequest<Request>();

/** The address that the caller used, but PUBLIC_BASE_URL for any that was not added. Undefined if its Host header is unusable. */
export function baseUrlOf(request: Request): string | undefined {
  const configured =
    arrivalOf(request) === 'added' ? undefined : (request.app.get('public base url') as string | undefined);
  const host = request.host as string | undefined;
  return configured ?? (host && !host.includes('/') ? parseBaseUrl(`${request.protocol}://${host}`) : undefined);
}

export const bearerTokenOf = (request: Request): string | undefined =>
  bearerTokenIn(request.get('authorization')) || undefined;

export const hostKeyOf = (request: Request): string | undefined => request.get('x-api-key') || bearerTokenOf(request);

export const BaseUrl = createParamDecorator((_: unknown, context) => baseUrlOf(requestOf(context)));
export const ClientAddress = createParamDecorator((_: unknown, context) => clientAddressOf(requestOf(context)));

export function requireBaseUrl(request: Request): string {
  const baseUrl = baseUrlOf(request);
  if (!baseUrl) throw new ApiError(422, "The request does not show the server's address. Set PUBLIC_BASE_URL.");
  return baseUrl;
}

export const RequiredBaseUrl = createParamDecorator((_: unknown, context) => requireBaseUrl(requestOf(context)));

/** Why `baseUrlOf` says `http://` to a caller that has used HTTPS, if it does. A host that is given that may never reach the fleet again. */
export function proxyProblemOf(request: Request): string | undefined {
  if (request.app.get('public base url') || request.protocol !== 'http' || !claimsHttps(request)) return undefined;
  const remedy = isFromTrustedProxy(request)
    ? 'Have the proxy send X-Forwarded-Proto'
    : `Add its address, ${String(normalizeAddress(request.socket.remoteAddress ?? ''))}, to TRUSTED_PROXIES`;
  return `The server is reached through an HTTPS proxy, but would give hosts an http:// address. ${remedy}, or set PUBLIC_BASE_URL.`;
}

export const ProxyProblem = createParamDecorator((_: unknown, context) => proxyProblemOf(requestOf(context)));

/** For an address that goes into a host's files. */
export const BaseUrlToBake = createParamDecorator((_: unknown, context) => {
  const problem = proxyProblemOf(requestOf(context));
  if (problem) throw new ApiError(422, problem);
  return requireBaseUrl(requestOf(context));
});
