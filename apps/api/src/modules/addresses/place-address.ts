import { invalidField } from '@codex-fleet/backend/api-error';
import type { AddAddressRequest } from '@codex-fleet/contracts';
import { portOf } from '@codex-fleet/util/url';
import { once } from 'node:events';
import { type AddressInfo, createServer, isIP } from 'node:net';
import type { Wanted } from './listeners';
import { isOwnAddress, machineAddresses, ownAddressNamed } from './machine-addresses';
import { parseAddress, urlOf } from './parse-address';

async function freePortOn(ip: string | null): Promise<number> {
  const probe = createServer();
  await once(probe.listen({ port: 0, host: ip ?? undefined }), 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

/** A name that does not lead to one of this machine's addresses is taken to be forwarded here. */
async function ipFor(host: string): Promise<string | null> {
  if (!isIP(host)) return (await ownAddressNamed(host)) ?? null;
  if (isOwnAddress(host)) return host;
  const own = machineAddresses().map(({ address }) => address);
  throw invalidField(
    'address',
    `${host} is not one of this machine's (${own.join(', ') || 'it has only loopback'}). If a router or a cloud forwards it here, listen on all interfaces`,
  );
}

/** Works out the URL that hosts get for what an admin typed, and where to listen for it. */
export async function placeAddress(request: AddAddressRequest, publicBaseUrl: string | undefined): Promise<Wanted> {
  const parsed = parseAddress(request.address);
  if (!parsed)
    throw invalidField('address', 'must be an IP address or a name, with or without a port, such as 192.168.1.5:8443');
  const isWildcard = ['0.0.0.0', '::'].includes(parsed.host);
  const listensOn = isWildcard || request.all_interfaces ? null : await ipFor(parsed.host);
  const port = parsed.port || (await freePortOn(listensOn));
  if (!isWildcard) return { url: urlOf({ host: parsed.host, port }), listensOn };

  const named = publicBaseUrl?.startsWith('https:') && portOf(publicBaseUrl) === port && parseAddress(publicBaseUrl);
  const host = named ? named.host : (machineAddresses()[0]?.address ?? '127.0.0.1');
  return { url: urlOf({ host, port }), listensOn };
}
