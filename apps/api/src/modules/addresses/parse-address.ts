import { localUrlOf, normalizeAddress } from '@codex-fleet/backend/addresses';
import { DEFAULT_HTTPS_PORT } from '@codex-fleet/contracts';
import { hostnameOf } from '@codex-fleet/util/url';
import { isIPv6 } from 'node:net';

const NAME = /^(?=.{1,253}$)[a-z0-9_]([a-z0-9_-]{0,62})(\.[a-z0-9_][a-z0-9_-]{0,62})*$/;
const PARTS = /^(?:https:\/\/)?(\[[\da-f:.]+\]|[^\s:/\\?#@%[\]]+)(?::(\d{1,5}))?\/?$/i;

export interface HostAndPort {
  /** A name in lower-case ASCII, or an IP address. */
  host: string;
  port: number;
}

export const urlOf = ({ host, port }: HostAndPort): string => new URL(localUrlOf(host, port, 'https')).origin;

/** From `name`, `name:port`, the same for an IP address, or an https URL. */
export function parseAddress(text: string): HostAndPort | undefined {
  const [, written = '', digits] = PARTS.exec(isIPv6(text) ? `[${text}]` : text) ?? [];
  if (!URL.canParse(`https://${written}`)) return undefined;
  const ascii = hostnameOf(`https://${written}`).replace(/\.$/, '');
  const ip = normalizeAddress(ascii);
  // A URL would take `8443` and `10.1` for IP addresses.
  if (ip ? !normalizeAddress(written) : !NAME.test(ascii)) return undefined;
  const port = Number(digits ?? (/^https:\/\//i.test(text) ? 443 : DEFAULT_HTTPS_PORT));
  return port <= 65_535 ? { host: ip ?? ascii, port } : undefined;
}
