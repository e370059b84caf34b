import { agentFor, withTrust } from '@codex-fleet/host';
import { once } from 'node:events';
import { WebSocket } from 'ws';
import type { Context } from '../runtime/context';

const HANDSHAKE_MS = 10_000;
const MAX_MESSAGE_BYTES = 1024 * 1024;

/**
 * Opens the link through the same proxy, and under the same trust, as every other call.
 * @param listen is given the socket before it opens, because the first message may come with the handshake
 */
export function dial({ settings, network }: Context, listen: (socket: WebSocket) => void): Promise<WebSocket> {
  const url = new URL(`${settings.baseUrl}/link`);
  return withTrust(url, network, async (trust) => {
    const options = {
      ...trust,
      headers: { 'X-API-Key': settings.apiKey },
      family: network.forceIpv4 ? 4 : 0,
      agent: await agentFor(url, network, true),
      handshakeTimeout: HANDSHAKE_MS,
      maxPayload: MAX_MESSAGE_BYTES,
      perMessageDeflate: false,
    };
    const socket = new WebSocket(url, options).on('error', () => undefined);
    listen(socket);
    await once(socket, 'open');
    return socket;
  });
}
