import { bearerTokenIn, isSameSecret } from '@codex-fleet/service/bearer';
import type { Request, RequestHandler } from 'express';
import type { GatewayConfig } from '../config/gateway-config';
import { GatewayError } from '../http/gateway-error';
import { isWebUiRoute } from '../webui/routes';
import type { Sessions } from './sessions';

/** Every other route is closed, a new one too. */
export const OPEN_PATHS = ['/health', '/api/v2/session'];

export function requireToken({ token, env }: GatewayConfig, sessions: Sessions): RequestHandler {
  const passesAsWebUi = (request: Request, presented: string) =>
    (env.WEBUI_TOKEN !== undefined && isSameSecret(presented, env.WEBUI_TOKEN)) ||
    (env.WEBUI_OPEN && (!env.WEBUI_TOKEN || ['GET', 'HEAD'].includes(request.method)));

  return (request, _response, next) => {
    const presented = bearerTokenIn(request.get('authorization'));
    const passes =
      OPEN_PATHS.includes(request.path) ||
      isSameSecret(presented, token) ||
      sessions.accepts(presented) ||
      (isWebUiRoute(request) && passesAsWebUi(request, presented));
    if (!passes)
      throw new GatewayError('UNAUTHORIZED', 'Missing or invalid bearer token', { 'WWW-Authenticate': 'Bearer' });
    next();
  };
}
