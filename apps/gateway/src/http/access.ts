import { isLoopbackHost, normalizeAddress } from '@codex-fleet/service/addresses';
import { bearerTokenIn, isSameSecret } from '@codex-fleet/service/bearer';
import type { RequestHandler } from 'express';
import type { GatewayConfig } from '../config/gateway-config';
import { GatewayError } from './gateway-error';

/** A site that points its own name at this machine is same-origin to the browser. Only the Host header gives it away. */
export function checkHost({ env }: GatewayConfig): RequestHandler {
  const names = [env.HOST.toLowerCase(), env.PUBLIC_BASE_URL && new URL(env.PUBLIC_BASE_URL).hostname];
  const takesAnyAddress = !isLoopbackHost(env.HOST);
  return (request, _response, next) => {
    const name = (request.get('host') ?? '').toLowerCase().replace(/:\d+$/, '');
    if (!isLoopbackHost(name) && !names.includes(name) && !(takesAnyAddress && normalizeAddress(name)))
      throw new GatewayError('FORBIDDEN', 'Foreign Host header refused. Use localhost, or set PUBLIC_BASE_URL.');
    next();
  };
}

/** Only a browser sends an Origin, and only the gateway's own pages may call it from one. */
export function checkOrigin({ env }: GatewayConfig): RequestHandler {
  const published = env.PUBLIC_BASE_URL && new URL(env.PUBLIC_BASE_URL).origin;
  return (request, _response, next) => {
    const origin = request.get('origin');
    if (origin !== undefined && origin !== published && origin !== `http://${String(request.get('host'))}`)
      throw new GatewayError('FORBIDDEN', 'Cross-origin request refused. Behind a proxy, set PUBLIC_BASE_URL.');
    next();
  };
}

export const requireToken =
  ({ token }: GatewayConfig): RequestHandler =>
  (request, _response, next) => {
    if (!isSameSecret(bearerTokenIn(request.get('authorization')), token))
      throw new GatewayError('UNAUTHORIZED', 'Send CODEX_AUTH_TOKEN as a bearer token', {
        'WWW-Authenticate': 'Bearer',
      });
    next();
  };
