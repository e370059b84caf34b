import { execFileSync } from 'node:child_process';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { createGunzip } from 'node:zlib';
import { closeServer, listenOnLoopback } from './loopback';
import { scratchDir, type Teardown } from './scratch';

export interface FakeHttpsHost {
  /** The body of each request. */
  received: string[];
  /** Makes Codex use the proxy and trust it. */
  env: Record<string, string>;
}

/** For a host whose name is built into Codex: a proxy that answers in its place, and forwards nothing. */
export async function startFakeHttpsHost(teardown: Teardown, name: string): Promise<FakeHttpsHost> {
  const authority = join(scratchDir(teardown), 'authority.pem');
  const certify = (...args: string[]) =>
    execFileSync('openssl', ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', ...args], { stdio: 'pipe' });
  certify('-subj', '/CN=test authority', '-keyout', `${authority}.key`, '-out', authority);
  const forHost = ['-addext', `subjectAltName=DNS:${name}`, '-addext', 'basicConstraints=CA:FALSE'];
  const pem = certify('-subj', '/CN=host', '-keyout', '-', '-CA', authority, '-CAkey', `${authority}.key`, ...forHost);

  const received: string[] = [];
  const host = createTlsServer({ key: pem, cert: pem }, (request, response) => {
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
  return { received, env: { HTTPS_PROXY: url, https_proxy: url, SSL_CERT_FILE: authority } };
}
