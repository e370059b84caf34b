import ipaddr from 'ipaddr.js';
import { isIP } from 'node:net';

/** One spelling for each address: no port, brackets or zone, and IPv4 even where it came mapped into IPv6. */
export function normalizeAddress(text: string): string | undefined {
  const bare = /^\[(.+)\](?::\d+)?$/.exec(text)?.[1] ?? /^([\d.]+):\d+$/.exec(text)?.[1] ?? text;
  switch (isIP(bare)) {
    case 4:
      return bare;
    case 6:
      return ipaddr.process(bare.replace(/%.*/, '')).toString();
    default:
      return undefined;
  }
}

export function isLoopbackHost(host: string): boolean {
  const address = normalizeAddress(host);
  return address ? ipaddr.parse(address).range() === 'loopback' : host.toLowerCase() === 'localhost';
}

type Range = ReturnType<typeof ipaddr.parseCIDR>;

function parseRange(text: string): Range | undefined {
  const [base = '', bits] = text.split('/');
  const address = normalizeAddress(base);
  if (!address) return undefined;
  const cidr = bits === undefined ? `${address}/${isIP(address) === 4 ? 32 : 128}` : text;
  return ipaddr.isValidCIDR(cidr) ? ipaddr.parseCIDR(cidr) : undefined;
}

export class AddressRanges {
  private constructor(private readonly ranges: Range[]) {}

  /** From a comma list of addresses and CIDRs. Undefined if any of them is neither. */
  static parse(list: string): AddressRanges | undefined {
    const ranges = list
      .split(/[\s,]+/)
      .filter(Boolean)
      .map(parseRange);
    return ranges.every((range) => range !== undefined) ? new AddressRanges(ranges) : undefined;
  }

  get isEmpty(): boolean {
    return this.ranges.length === 0;
  }

  includes(text: string | undefined): boolean {
    const normalized = text === undefined || this.isEmpty ? undefined : normalizeAddress(text);
    if (!normalized) return false;
    const address = ipaddr.parse(normalized);
    return this.ranges.some(([base, bits]) => base.kind() === address.kind() && address.match(base, bits));
  }
}

/** Where this machine reaches a service that listens on `host`. */
export function localUrlOf(host: string, port: number, scheme = 'http'): string {
  const reached = ['0.0.0.0', '::'].includes(host) ? '127.0.0.1' : host;
  return `${scheme}://${isIP(reached) === 6 ? `[${reached}]` : reached}:${port}`;
}
