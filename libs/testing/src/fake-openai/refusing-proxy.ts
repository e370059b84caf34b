import { createServer } from 'node:http';
import { closeServer, listenOnLoopback } from '../loopback';

export interface RefusingProxy {
  /** Whatever was aimed beyond loopback. */
  refused: string[];
  env: Record<string, string>;
  close: () => Promise<void>;
}

/** A proxy that forwards nothing, so that no test can reach the outside by accident. */
export async function startRefusingProxy(): Promise<RefusingProxy> {
  const refused: string[] = [];
  const server = createServer((request, response) => {
    refused.push(request.url ?? '');
    response.writeHead(403).end();
  }).on('connect', (request, socket) => {
    refused.push(request.url ?? '');
    socket.on('error', () => socket.destroy()).end('HTTP/1.1 403 Forbidden\r\n\r\n');
  });
  const url = await listenOnLoopback(server);

  const variables = Object.entries({
    HTTP_PROXY: url,
    HTTPS_PROXY: url,
    ALL_PROXY: url,
    NO_PROXY: '127.0.0.1,127.0.0.2,127.0.0.3,127.0.0.4',
  });
  const lowerCase = variables.map(([name, value]): [string, string] => [name.toLowerCase(), value]);
  return { refused, env: Object.fromEntries([...variables, ...lowerCase]), close: () => closeServer(server) };
}
