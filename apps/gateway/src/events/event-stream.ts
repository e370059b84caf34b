import { SECOND } from '@codex-fleet/service/time';
import type { ServerResponse } from 'node:http';
import { GatewayError } from '../http/gateway-error';
import { type Entry, type EventLog, frameOf, type Listener } from './event-log';

export const MAX_STREAMS = 10_000;
export const MAX_BYTES_BEHIND = 8 * 1024 * 1024;
const KEEPALIVE = 10 * SECOND;
const RELOAD = 'The events since Last-Event-ID are no longer kept. Read the thread again.';

export interface Subscription {
  channel: string;
  lastEventId: string | undefined;
  /** What a subscriber that has no past must be told, oldest first. */
  opening: Entry[];
}

/**
 * One subscriber. Nothing is queued for it: while its socket is full it only remembers its place, and then
 * catches up from the log.
 */
export class EventStream implements Listener {
  private static open = 0;
  /** Up to here, it has been sent all that is meant for it. */
  private position: number;
  private isBlocked = false;
  private bytesBehind = 0;

  private constructor(
    private readonly log: EventLog,
    private readonly channel: string,
    private readonly response: ServerResponse,
  ) {
    this.position = log.position;
  }

  static serve(log: EventLog, response: ServerResponse, subscription: Subscription): void {
    if (response.destroyed) return;
    if (EventStream.open >= MAX_STREAMS)
      throw new GatewayError('CONFLICT', `At most ${MAX_STREAMS} streams can be open at once`);
    const stream = new EventStream(log, subscription.channel, response);
    const stopListening = log.listen(subscription.channel, stream);
    const keepalive = setInterval(() => stream.keepAlive(), KEEPALIVE);
    EventStream.open++;
    response.on('drain', () => stream.catchUp());
    response.on('close', () => {
      EventStream.open--;
      stopListening();
      clearInterval(keepalive);
    });
    response.writeHead(200, { 'Content-Type': 'text/event-stream', 'X-Accel-Buffering': 'no' }).flushHeaders();
    stream.begin(subscription);
  }

  hear(entry: Entry): void {
    if (!this.isBlocked) this.send(entry);
    // It can come back with Last-Event-ID.
    else if ((this.bytesBehind += entry.frame.length) > MAX_BYTES_BEHIND) this.response.destroy();
  }

  end(): void {
    if (this.isBlocked) this.response.destroy();
    else this.response.end();
    this.isBlocked = true;
  }

  private begin({ lastEventId, opening }: Subscription): void {
    const seen = lastEventId ? this.log.positionOf(lastEventId) : undefined;
    if (seen !== undefined && this.log.keepsAllAfter(this.channel, seen)) {
      this.position = seen;
      this.catchUp();
      return;
    }
    if (lastEventId) this.write(frameOf({ event: 'stream/reset', data: { message: RELOAD } }));
    for (const { frame } of opening) this.write(frame);
    // Gives it a place to come back to, even if nothing else happens before it is cut off.
    this.write(frameOf({ event: 'stream/opened', data: {} }, this.log.idOf(this.position)));
  }

  private catchUp(): void {
    if (!this.log.keepsAllAfter(this.channel, this.position)) {
      this.response.destroy();
      return;
    }
    this.isBlocked = false;
    for (const entry of this.log.after(this.channel, this.position)) {
      this.bytesBehind = Math.max(0, this.bytesBehind - entry.frame.length);
      if (!this.send(entry)) return;
    }
  }

  private keepAlive(): void {
    if (!this.isBlocked) this.write(': keepalive\n\n');
  }

  private send({ position, frame }: Entry): boolean {
    this.position = position;
    return this.write(frame);
  }

  private write(bytes: Buffer | string): boolean {
    this.isBlocked = !this.response.write(bytes);
    return !this.isBlocked;
  }
}
