import { type IncomingMessage, type Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { Server as TlsServer } from 'node:tls';

const offers = new WeakMap<IncomingMessage, Buffer>();

/** For a request that asks for a WebSocket, what came after its headers. */
export const upgradeOfferOf = (request: IncomingMessage): Buffer | undefined => offers.get(request);

/** Node has stopped reading it, body and all. `curl --http2` asks for such an upgrade with every request. */
function readAgainWithoutUpgrade(server: Server, request: IncomingMessage, socket: Socket, head: Buffer): void {
  const { method = '', url = '', httpVersion, headersDistinct } = request;
  const headers = Object.entries(headersDistinct).flatMap(([name, values = []]) =>
    name === 'upgrade' ? [] : values.map((value) => `${name}: ${value}`),
  );
  const text = [`${method} ${url} HTTP/${httpVersion}`, ...headers, '', ''].join('\r\n');
  socket.unshift(Buffer.concat([Buffer.from(text, 'latin1'), head]));
  server.emit(server instanceof TlsServer ? 'secureConnection' : 'connection', socket);
}

/** Sends a request for a WebSocket the way of any other, through the same guards. Its route may then take the socket. */
export function routeUpgrades(server: Server): Server {
  // Node would drop the headers beyond its count, and with a Content-Length the end of a body. Their size is bounded.
  server.maxHeadersCount = 0;
  return server.on('upgrade', (request: IncomingMessage, socket: Socket, head: Buffer) => {
    const response = new ServerResponse(request).setHeader('Connection', 'close');
    try {
      response.assignSocket(socket);
    } catch {
      // It is still sending the answer to an earlier request, behind which no client may ask for an upgrade.
      socket.destroy();
      return;
    }
    if (request.method !== 'GET' || request.headers.upgrade?.toLowerCase() !== 'websocket') {
      response.detachSocket(socket);
      readAgainWithoutUpgrade(server, request, socket, head);
      return;
    }
    socket.on('error', () => socket.destroy());
    response.on('finish', () => socket.destroySoon());
    offers.set(request, head);
    server.emit('request', request, response);
  });
}
