import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';

/** For ioredis's `tls` option. By itself it sends no server name, which is how a rented Redis's front tells its customers apart. */
export function redisTlsFor(url: string): ConnectionOptions | undefined {
  const { protocol, hostname } = new URL(url);
  if (protocol !== 'rediss:') return undefined;
  // TLS allows neither an address there, nor a dot at the end.
  return isIP(hostname.replace(/^\[|\]$/g, '')) ? {} : { servername: hostname.replace(/\.$/, '') };
}
