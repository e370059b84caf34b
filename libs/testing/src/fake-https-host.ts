import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { text } from 'node:stream/consumers';
import { createGunzip } from 'node:zlib';
import { Authority } from './authority';
import { closeServer, listenOnLoopback } from './loopback';
import type { Teardown } from './scratch';

export interface FakeHttpsHost {
  /** The body of each request. */
  received: string[];
  /** Makes Codex use the proxy and trust it. */
  env: Record<string, string>;
}

/** For a host whose name is built into Codex: a proxy that answers in its place, and forwards nothing. */
export async function startFakeHttpsHost(teardown: Teardown, name: string): Promise<FakeHttpsHost> {
  const authority = new Authority(teardown);
  const { cert, key } = authority.issue('host', `DNS:${name}`);

  const received: string[] = [];
  const host = createTlsServer({ key: readFileSync(key), cert: readFileSync(cert) }, (request, response) => {
    void text(request.headers['content-encoding'] === 'gzip' ? request.pipe(createGunzip()) : request).then((body) => {
      received.push(body);
      response.end('{}');
    });
  });
  const proxy = createServer().on('connect', (_request, socket) => {
    teardown.add(() => socket.destroy());
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    host.emit('connection', socket);
  });
  teardown.add(() => closeServer(proxy));
  const url = await listenOnLoopback(proxy);
  return { received, env: { HTTPS_PROXY: url, https_proxy: url, SSL_CERT_FILE: authority.cert } };
}
