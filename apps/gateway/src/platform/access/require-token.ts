import { bearerTokenIn, isSameSecret } from '@codex-fleet/backend/bearer';
import { proxyHeaderIn } from '@codex-fleet/backend/proxy-headers';
import type { Request, RequestHandler } from 'express';
import type { GatewayConfig } from '../config/gateway-config';
import { GatewayError } from '../http/gateway-error';
import { isWebUiRoute } from '../http/webui-answers';
import type { Sessions } from './sessions';

/** Every other route is closed, a new one too. */
export const OPEN_PATHS = ['/health', '/api/v2/session'];

const unauthorized = (message: string) => new GatewayError('UNAUTHORIZED', message, { 'WWW-Authenticate': 'Bearer' });

export function requireToken({ token, env }: GatewayConfig, sessions: Sessions): RequestHandler {
  const isWebUiToken = (presented: string) => env.WEBUI_TOKEN !== undefined && isSameSecret(presented, env.WEBUI_TOKEN);
  const isOpenLocally = (request: Request) =>
    env.WEBUI_OPEN && isWebUiRoute(request) && (!env.WEBUI_TOKEN || ['GET', 'HEAD'].includes(request.method));

  return (request, _response, next) => {
    const presented = bearerTokenIn(request.get('authorization'));
    const passes =
      OPEN_PATHS.includes(request.path) ||
      isSameSecret(presented, token) ||
      sessions.accepts(presented) ||
      (isWebUiRoute(request) && isWebUiToken(presented));
    if (!passes) {
      if (!isOpenLocally(request)) throw unauthorized('Missing or invalid bearer token');
      // A proxy or a tunnel brings other machines to a loopback port.
      const header = proxyHeaderIn(request);
      if (header) throw unauthorized(`A request through a proxy needs a bearer token, and this one has ${header}`);
    }
    next();
  };
}
