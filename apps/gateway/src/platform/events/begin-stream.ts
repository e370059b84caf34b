import type { ServerResponse } from 'node:http';
import { GatewayError } from '../http/gateway-error';

const MAX_STREAMS = 10_000;
let open = 0;

/** Sends the headers of server-sent events, and from then on a comment now and again. False if the reader has gone. */
export function beginStream(response: ServerResponse, comment: string, everyMs: number): boolean {
  if (response.destroyed) return false;
  if (open >= MAX_STREAMS) throw new GatewayError('CONFLICT', `At most ${MAX_STREAMS} streams can be open at once`);
  open++;
  const timer = setInterval(
    () => response.writableNeedDrain || response.writableEnded || response.write(comment),
    everyMs,
  );
  response.on('close', () => {
    open--;
    clearInterval(timer);
  });
  const headers = { 'Content-Type': 'text/event-stream', 'Cache-Control': 'no-cache', 'X-Accel-Buffering': 'no' };
  response.writeHead(200, headers).flushHeaders();
  return true;
}

/** One server-sent event. JSON holds no raw line break, so the data is always one line. */
export const frameOf = ({ event, data }: { event: string; data: object }, id?: string): Buffer =>
  Buffer.from(`${id ? `id: ${id}\n` : ''}event: ${event}\ndata: ${JSON.stringify(data)}\n\n`);
