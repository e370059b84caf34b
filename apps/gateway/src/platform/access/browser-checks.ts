import { isLoopbackHost, normalizeAddress } from '@codex-fleet/backend/addresses';
import type { RequestHandler } from 'express';
import type { GatewayConfig } from '../config/gateway-config';
import { GatewayError } from '../http/gateway-error';
import { isWebUiRoute } from '../http/webui-answers';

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

/** Only a browser sends an Origin. The gateway's own pages may call it, and those of ALLOW_ORIGIN may call the WebUI routes. */
export function checkOrigin({ env }: GatewayConfig): RequestHandler {
  const published = env.PUBLIC_BASE_URL && new URL(env.PUBLIC_BASE_URL).origin;
  return (request, response, next) => {
    const origin = request.get('origin');
    const known = [undefined, published, `http://${String(request.get('host'))}`];
    const isShared = isWebUiRoute(request);
    if (isShared) {
      const allowed =
        env.ALLOW_ORIGIN.length > 0 ? env.ALLOW_ORIGIN : [`http://localhost:${String(request.socket.localPort)}`];
      known.push(...allowed);
      response.vary('Origin').set({
        'Access-Control-Allow-Origin': allowed.find((each) => each === origin) ?? allowed[0],
        'Access-Control-Allow-Methods': 'GET,POST,PUT,DELETE,OPTIONS',
        'Access-Control-Allow-Headers': 'Content-Type, Authorization',
      });
    }
    if (!known.includes(origin))
      throw new GatewayError('FORBIDDEN', 'Cross-origin request refused. Behind a proxy, set PUBLIC_BASE_URL.');
    if (isShared && request.method === 'OPTIONS') response.status(204).end();
    else next();
  };
}
