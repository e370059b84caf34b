import { isLoopbackHost, normalizeAddress } from '@codex-fleet/backend/addresses';
import type { MachineAddress } from '@codex-fleet/contracts';
import ipaddr from 'ipaddr.js';
import { lookup } from 'node:dns/promises';
import { isIPv6 } from 'node:net';
import { networkInterfaces } from 'node:os';

/** Only containers and virtual machines on this machine are behind these. */
const BRIDGE = /^(docker|br-|virbr|veth|cni|podman|vboxnet|vmnet|lxc|lxd)/;
const TAILSCALE_V6 = 'fd7a:115c:a1e0:';
const KINDS = ['private', 'tailscale', 'public'];

function kindOf(address: string): MachineAddress['kind'] | undefined {
  const range = ipaddr.parse(address).range();
  if (range === 'carrierGradeNat' || address.startsWith(TAILSCALE_V6)) return 'tailscale';
  if (range === 'private' || range === 'uniqueLocal') return 'private';
  return range === 'loopback' || range === 'linkLocal' ? undefined : 'public';
}

const rankOf = ({ address, interface: name, kind }: MachineAddress): number =>
  Number(BRIDGE.test(name)) * 100 + Number(isIPv6(address)) * 10 + KINDS.indexOf(kind);

/** Those at which another machine might reach this one, the likeliest first. */
export const machineAddresses = (interfaces = networkInterfaces()): MachineAddress[] =>
  Object.entries(interfaces)
    .flatMap(([name, addresses = []]) =>
      addresses.flatMap((each) => {
        const address = normalizeAddress(each.address);
        const kind = address && kindOf(address);
        return address && kind ? { address, interface: name, kind } : [];
      }),
    )
    .sort((a, b) => rankOf(a) - rankOf(b));

export const isOwnAddress = (ip: string): boolean =>
  isLoopbackHost(ip) || machineAddresses().some(({ address }) => address === ip);

/** Debian gives the machine's own name a loopback address, which no other machine could use. */
export async function ownAddressNamed(name: string): Promise<string | undefined> {
  if (name === 'localhost') return '127.0.0.1';
  const found = (await lookup(name, { all: true }).catch(() => [])).map(({ address }) => normalizeAddress(address));
  return machineAddresses().find(({ address }) => found.includes(address))?.address;
}
