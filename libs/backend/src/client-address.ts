import type { Request } from 'express';
import { normalizeAddress } from './addresses';

/** Whether the peer is in TRUSTED_PROXIES, so that the headers it adds can be believed. */
export function isFromTrustedProxy(request: Request): boolean {
  const trusts = request.app.get('trust proxy fn') as (address: string | undefined) => boolean;
  return trusts(request.socket.remoteAddress);
}

/** Without X-Real-IP, Express walks X-Forwarded-For back to the first hop that is not a trusted proxy. */
export function clientAddressOf(request: Request): string | undefined {
  const realIp = isFromTrustedProxy(request) ? request.get('x-real-ip') : undefined;
  for (const candidate of [realIp, request.ip, request.socket.remoteAddress]) {
    const address = candidate && normalizeAddress(candidate);
    if (address) return address;
  }
  return undefined;
}
