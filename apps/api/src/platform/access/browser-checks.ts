import { isLoopbackHost } from '@codex-fleet/backend/addresses';
import { ApiError } from '@codex-fleet/backend/api-error';
import type { Request } from 'express';

const hostOf = (url: string | undefined): string | undefined =>
  url && URL.canParse(url) ? new URL(url).host : undefined;

/**
 * A browser attaches its cookie or certificate to another site's request too, and says so in these headers.
 * Other clients send neither header.
 */
export function refuseCrossOriginWrite(request: Request, publicBaseUrl: string | undefined): void {
  if (request.method === 'GET' || request.method === 'HEAD') return;
  const site = request.get('sec-fetch-site') ?? 'none';
  const origin = request.get('origin');
  const originHost = hostOf(origin);
  const ownHosts = [hostOf(`${request.protocol}://${request.host}`), hostOf(publicBaseUrl)];

  const ownOrigin = origin === undefined || (originHost !== undefined && ownHosts.includes(originHost));
  if (!ownOrigin || (site !== 'same-origin' && site !== 'none')) {
    throw new ApiError(
      403,
      'Cross-origin request refused. Behind a proxy, set PUBLIC_BASE_URL to the address you use.',
    );
  }
}

/** A site that points its own name at 127.0.0.1 is same-origin to the browser. Only the Host header gives it away. */
export function refuseForeignHost(request: Request, publicBaseUrl: string | undefined): void {
  // Not `request.host`: such a page can send X-Forwarded-Host, and loopback may be a trusted proxy.
  const host = (request.get('host') ?? '').toLowerCase();
  if (!isLoopbackHost(host.replace(/:\d+$/, '')) && host !== hostOf(publicBaseUrl)) {
    throw new ApiError(403, 'Foreign Host header refused. Use localhost, or set PUBLIC_BASE_URL to this address.');
  }
}
