import type { GatewayEvent } from '@codex-fleet/contracts/gateway';
import { SECOND } from '@codex-fleet/util/time';
import type { ServerResponse } from 'node:http';
import { beginStream, frameOf } from './begin-stream';
import { type Entry, type EventLog, GLOBAL, JOINING, type Listener } from './event-log';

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
    const stream = new EventStream(log, subscription.channel, response);
    if (!beginStream(response, ': keepalive\n\n', KEEPALIVE)) return;
    response.on('drain', () => stream.catchUp()).on('close', log.listen(subscription.channel, stream));
    stream.begin(subscription);
  }

  onEvent(entry: Entry, { event }: GatewayEvent): void {
    if (!this.isBlocked) this.send(entry);
    // It can come back with Last-Event-ID.
    else if ((this.bytesBehind += entry.frame.length) > MAX_BYTES_BEHIND) this.response.destroy();
    if (event === 'thread/deleted' && this.channel !== GLOBAL) this.end();
  }

  end(): void {
    if (this.isBlocked) this.response.destroy();
    else this.response.end();
    this.isBlocked = true;
  }

  private begin({ lastEventId, opening }: Subscription): void {
    const seen = lastEventId ? this.log.positionOf(lastEventId) : undefined;
    if (seen !== undefined && this.log.keepsAllAfter(this.channel, seen)) {
      if (lastEventId?.endsWith(JOINING))
        for (const { position, frame } of opening) if (position <= seen) this.write(frame);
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

  private send({ position, frame }: Entry): boolean {
    this.position = position;
    return this.write(frame);
  }

  private write(bytes: Buffer): boolean {
    this.isBlocked = !this.response.write(bytes);
    return !this.isBlocked;
  }
}
