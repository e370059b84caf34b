import { connect } from 'node:net';
import { quantile } from '../measures';

const CONNECTIONS = 32;

export interface Traffic {
  /** The bytes of the next request. */
  next: () => string;
  /** What every answer must hold, so that a refusal is never counted as speed. */
  expected: string;
}

export const rawRequest = (url: string, route: string, key = '', body = ''): string =>
  `${route} HTTP/1.1\r\nHost: ${new URL(url).host}\r\nX-API-Key: ${key}\r\nContent-Length: ${body.length}\r\n\r\n${body}`;

/** Plain sockets, because an HTTP client would take the core that the database needs, and hold the bare server down. */
function keepAsking(port: number, { next, expected }: Traffic, until: number, latencies: number[]): Promise<void> {
  return new Promise((resolve, reject) => {
    let [answer, sentAt] = ['', 0];
    const socket = connect({ host: '127.0.0.1', port, noDelay: true }).setEncoding('latin1');
    const ask = () => {
      [answer, sentAt] = ['', performance.now()];
      if (sentAt < until) socket.write(next());
      else socket.end(resolve);
    };
    socket
      .on('connect', ask)
      .on('error', reject)
      .on('end', () => reject(new Error('The server hung up')));
    socket.on('data', (text: string) => {
      answer += text;
      const [headEnd, length] = [answer.indexOf('\r\n\r\n'), /content-length: (\d+)/i.exec(answer)?.[1]];
      if (headEnd < 0 || answer.length < headEnd + 4 + Number(length)) return;
      if (!answer.includes(expected))
        return void socket.destroy(new Error(`Unexpected answer: ${answer.slice(0, 2000)}`));
      latencies.push(performance.now() - sentAt);
      ask();
    });
  });
}

export async function load(url: string, traffic: Traffic, seconds: number): Promise<{ rate: number; p99: number }> {
  const [latencies, startedAt]: [number[], number] = [[], performance.now()];
  const port = Number(new URL(url).port);
  await Promise.all(
    Array.from({ length: CONNECTIONS }, () => keepAsking(port, traffic, startedAt + seconds * 1000, latencies)),
  );
  return { rate: (latencies.length * 1000) / (performance.now() - startedAt), p99: quantile(latencies, 0.99) };
}
