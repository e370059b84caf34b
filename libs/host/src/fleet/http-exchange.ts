import type { Socket } from 'node:net';
import type { DetailedPeerCertificate, TLSSocket } from 'node:tls';
import { agentFor, type Network, type Trust, withTrust } from './network';

const MAX_ANSWER_BYTES = 64 * 1024 * 1024;
/** Once an answer has begun, the whole of it gets this many times the time-out. */
const BODY_PATIENCE = 10;

export interface Request extends Network {
  method: string;
  headers: Record<string, string>;
  /** Sent as JSON. */
  body?: object;
  /** Until the answer begins. */
  timeoutMs: number;
  wantsCertificate?: true;
}

export interface Answer {
  status: number;
  retryAfter?: string;
  bytes: Buffer;
  /** What the server showed, with its issuers, if that was asked for. */
  certificate?: DetailedPeerCertificate;
}

/** Not `fetch`, which alone takes longer to load than the rest of a launch. Redirects are not followed. */
export function exchange(address: string, request: Request): Promise<Answer> {
  const url = new URL(address);
  return withTrust(url, request, (trust) => send(url, request, trust));
}

const certificateOf = (socket: Socket | TLSSocket): DetailedPeerCertificate | undefined =>
  'getPeerCertificate' in socket ? socket.getPeerCertificate(true) : undefined;

async function send(
  url: URL,
  { method, headers, body, timeoutMs, wantsCertificate, ...network }: Request,
  trust?: Trust,
): Promise<Answer> {
  const transport = await (trust ? import('node:https') : import('node:http'));
  const options = {
    method,
    family: network.forceIpv4 ? 4 : 0,
    headers: { ...headers, ...(body && { 'Content-Type': 'application/json' }) },
    agent: await agentFor(url, network),
    ...trust,
  };

  return new Promise((resolve, reject) => {
    const fail = (error: Error) => {
      clearTimeout(timer);
      reject(error);
      request.destroy();
    };
    const allow = (ms: number) => setTimeout(() => fail(new Error(`no answer within ${ms / 1000} s`)), ms);
    let timer = allow(timeoutMs);

    const request = transport.request(url, options, (response) => {
      clearTimeout(timer);
      timer = allow(timeoutMs * BODY_PATIENCE);
      const certificate = wantsCertificate && certificateOf(response.socket);
      const chunks: Buffer[] = [];
      let size = 0;
      response.on('error', fail).on('data', (chunk: Buffer) => {
        chunks.push(chunk);
        size += chunk.length;
        if (size > MAX_ANSWER_BYTES) fail(new Error('the answer is too large'));
      });
      response.on('end', () => {
        clearTimeout(timer);
        resolve({
          status: response.statusCode ?? 0,
          retryAfter: response.headers['retry-after'],
          bytes: Buffer.concat(chunks),
          certificate,
        });
      });
    });
    request.on('error', fail).end(body && JSON.stringify(body));
  });
}
