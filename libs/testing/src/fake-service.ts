import { createServer, type IncomingHttpHeaders } from 'node:http';
import { text } from 'node:stream/consumers';
import { closeServer, listenOnLoopback } from './loopback';
import type { Teardown } from './scratch';

export interface FakeRequest {
  url: string | undefined;
  headers: IncomingHttpHeaders;
  body: string;
}

export interface FakeReply {
  status?: number;
  headers?: Record<string, string>;
  /** Sent as JSON, unless it is text. */
  body?: unknown;
  hang?: boolean;
  /** Awaited before answering. */
  meanwhile?: () => Promise<unknown>;
}

/** Stands in for GitHub, a price feed, ChatGPT's quota or a runner. Set `reply` at any time. */
export class FakeService {
  readonly requests: FakeRequest[] = [];
  url = '';

  private constructor(public reply: FakeReply) {}

  static async start(teardown: Teardown, reply: FakeReply = { status: 404 }): Promise<FakeService> {
    const fake = new FakeService(reply);
    const server = createServer((request, response) => {
      void text(request).then(async (received) => {
        fake.requests.push({ url: request.url, headers: request.headers, body: received });
        const { status = 200, headers, body = '', hang, meanwhile } = fake.reply;
        await meanwhile?.();
        if (!hang) response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));
      });
    });
    fake.url = await listenOnLoopback(server);
    teardown.add(() => closeServer(server));
    return fake;
  }
}

/** What any outside service may do, each with a part of the message that should come of it. */
export const OUTSIDE_FAILURES: [FakeReply, string][] = [
  [{ status: 401, body: { error: 'no' } }, 'HTTP 401'],
  [{ status: 403, body: '<html>Just a moment…</html>' }, 'HTTP 403'],
  [{ status: 429 }, 'HTTP 429'],
  [{ status: 503 }, 'HTTP 503'],
  [{ body: '<html>Sign in to the hotel network</html>' }, 'did not answer with a JSON object'],
  [{ body: [] }, 'did not answer with a JSON object'],
  [{ body: ' '.repeat(17 << 20) }, 'sent more than'],
];
