// The first host is usually the server's own machine, enrolled at http://127.0.0.1. HOST and TLS_CERT must not cut it off.
import { isLoopbackHost } from '@codex-fleet/backend/addresses';
import { drain } from '@codex-fleet/backend/drain';
import type { QuickExpressAdapter } from '@codex-fleet/backend/quick-express.adapter';
import { SECOND } from '@codex-fleet/util/time';
import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { Server as TlsServer } from 'node:tls';
import { markArrivals } from './arrival';

export const LOOPBACK = '127.0.0.1';
const TLS_HANDSHAKE = 0x16;
const FIRST_BYTE_WITHIN = 20 * SECOND;

type Close = () => Promise<void>;

/** The port is taken by HTTPS, so a caller on this machine is served in whichever of the two it speaks. */
function acceptPlainToo(secure: Server, plain: Server): Close {
  const handshakes = secure.listeners('connection') as ((socket: Socket) => void)[];
  const shakeHands = (socket: Socket) => {
    for (const handshake of handshakes) handshake.call(secure, socket);
  };
  const undecided = new Set<Socket>();
  secure.removeAllListeners('connection').on('connection', (socket: Socket) => {
    if (!isLoopbackHost(socket.remoteAddress ?? '')) {
      shakeHands(socket);
      return;
    }
    const giveUp = () => socket.destroy();
    undecided.add(socket);
    socket.on('error', giveUp).on('close', () => undecided.delete(socket));
    socket.setTimeout(FIRST_BYTE_WITHIN, giveUp).once('data', (first: Buffer) => {
      undecided.delete(socket);
      socket.setTimeout(0).off('timeout', giveUp).pause().unshift(first);
      if (first[0] === TLS_HANDSHAKE) shakeHands(socket);
      else plain.emit('connection', socket.resume());
    });
  });
  // Node keeps a server's connections, and their time limits, from this event on.
  plain.emit('listening');
  return () => {
    for (const socket of undecided) socket.destroy();
    return drain(plain, once(secure, 'close'));
  };
}

/** Serves plain HTTP at 127.0.0.1 on the main server's port, unless that does so itself. */
export async function keepLoopback(main: Server, adapter: QuickExpressAdapter): Promise<Close | undefined> {
  const { address, port } = main.address() as AddressInfo;
  const holdsLoopback = [LOOPBACK, '0.0.0.0', '::'].includes(address);
  if (holdsLoopback && !(main instanceof TlsServer)) return undefined;
  const plain = markArrivals(adapter.createServer(), 'loopback');
  if (holdsLoopback) return acceptPlainToo(main, plain);
  await once(plain.listen(port, LOOPBACK), 'listening');
  return () => drain(plain);
}
