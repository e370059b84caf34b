import { type AddressesResponse, DEFAULT_HTTPS_PORT, type MachineAddress } from '@codex-fleet/contracts';
import type { Option } from '@codex-fleet/ui';

export const TYPED = 'typed';

export interface AddressChoice {
  machine: 'this' | 'another';
  /** The URL of an address that the server has, an IP address of its machine, or TYPED. */
  picked: string;
  typed: string;
  isForwarded: boolean;
}

const LOOPBACK = /^https?:\/\/(localhost|127\.[\d.]+|\[::1\])(:|\/|$)/;
const KINDS: Record<MachineAddress['kind'], string> = {
  private: 'local network',
  tailscale: 'Tailscale',
  public: 'public',
};

const hostOf = (url: string): string => new URL(url).hostname.replace(/^\[|\]$/g, '');

/** Where another machine can reach the server already. */
export const servedOptions = ({ main, added }: AddressesResponse): Option[] => [
  ...(main.is_loopback ? [] : [[main.url, main.url] as const]),
  ...added.map(({ url, problem }): Option => [url, problem ? `${url} (not served now)` : url]),
];

/** What the server would have to open first. */
export const newOptions = ({ suggestions, added }: AddressesResponse): Option[] => [
  ...suggestions
    .filter(({ address }) => added.every(({ url }) => hostOf(url) !== address))
    .map(({ address, kind, interface: name }): Option => [address, `${address} (${KINDS[kind]}, ${name})`]),
  [TYPED, 'Type a name or an IP address…'],
];

export const firstNewChoice = (addresses: AddressesResponse): AddressChoice => ({
  machine: 'another',
  picked: newOptions(addresses)[0]?.[0] ?? TYPED,
  typed: '',
  isForwarded: false,
});

/** Never one that opens an address. `hostsUrl` is where the host reaches the server now, if it does. */
export function firstChoice(addresses: AddressesResponse, hostsUrl?: string | null): AddressChoice {
  const served = servedOptions(addresses).map(([url]) => url);
  const known = [hostsUrl, addresses.default_url].find((url) => url && served.includes(url));
  // The console may call the server localhost, where the host calls it 127.0.0.1.
  const isLocal = known !== hostsUrl && addresses.main.is_loopback && LOOPBACK.test(hostsUrl ?? '');
  return {
    ...firstNewChoice(addresses),
    machine: known && !isLocal ? 'another' : 'this',
    ...(known && { picked: known }),
  };
}

/** Only to say what will happen. The server decides what is an address. */
export function readTyped(typed: string): { kind: 'ip' | 'wildcard' | 'name'; port: number } {
  const [, scheme, rest = ''] = /^(https:\/\/)?(.*?)\/?$/i.exec(typed.trim()) ?? [];
  const [, host = rest, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(rest) ?? [];
  const isIp = /^[\d.]+$|:.*:/.test(host);
  return {
    kind: /^(0\.0\.0\.0|\[?::\]?)$/.test(host) ? 'wildcard' : isIp ? 'ip' : 'name',
    port: Number(port ?? (scheme ? 443 : DEFAULT_HTTPS_PORT)),
  };
}

/** What to send to have the server open the chosen address. */
export const requestFor = ({ picked, typed, isForwarded }: AddressChoice) =>
  picked === TYPED
    ? { address: typed.trim(), all_interfaces: isForwarded && readTyped(typed).kind === 'ip' }
    : { address: picked, all_interfaces: false };

export const isServed = ({ picked }: AddressChoice): boolean => /^https?:/.test(picked);
