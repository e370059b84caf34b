import type { GatewayEvent } from '@codex-fleet/contracts/gateway';
import { Injectable } from '@nestjs/common';
import { randomBytes } from 'node:crypto';
import { frameOf } from './begin-stream';

export const KEPT_BYTES = 32 * 1024 * 1024;
/** What an entry costs beyond its frame, so that tiny events cannot fill memory. */
const ENTRY_OVERHEAD = 400;

/** A channel is a thread's id, or one of these. */
export const GLOBAL = 'global';
export const EVERYWHERE = 'everywhere';

/** Ends an id that is given to someone who has not listened yet, and so has missed what was pending before it. */
export const JOINING = '-new';

export interface Entry {
  position: number;
  channels: string[];
  /** As it goes on the wire. All subscribers share these bytes. */
  frame: Buffer;
}

export interface Listener {
  onEvent: (entry: Entry, event: GatewayEvent) => void;
  end: () => void;
}

/** The latest events of all threads, in one order and within one budget. */
@Injectable()
export class EventLog {
  /** Of the latest event. */
  position = 0;
  /** Tells this process's ids from those of an earlier one. */
  private readonly epoch = randomBytes(4).toString('hex');
  private readonly entries = new Map<number, Entry>();
  private oldest = 1;
  private bytes = 0;
  /** By channel, the latest position that is no longer kept. */
  private readonly lost = new Map<string, number>();
  private readonly listeners = new Map<string, Set<Listener>>();

  publish(channels: string[], event: GatewayEvent): Entry {
    const position = ++this.position;
    const entry = { position, channels, frame: frameOf(event, this.idOf(position)) };
    this.entries.set(position, entry);
    this.bytes += entry.frame.length + ENTRY_OVERHEAD;
    for (const channel of channels.includes(EVERYWHERE) ? [...this.listeners.keys()] : channels)
      for (const listener of this.listeners.get(channel) ?? []) listener.onEvent(entry, event);
    this.trim();
    return entry;
  }

  /** Returns what ends it. */
  listen(channel: string, listener: Listener): () => void {
    const listeners = this.listeners.get(channel) ?? new Set();
    this.listeners.set(channel, listeners.add(listener));
    return () => {
      if (listeners.delete(listener) && listeners.size === 0) this.listeners.delete(channel);
    };
  }

  idOf(position: number): string {
    return `${this.epoch}-${position}`;
  }

  /** Undefined for an id that this process did not give out. */
  positionOf(id: string): number | undefined {
    const [, epoch, digits] = /^(\w+)-(\d+)$/.exec(id.replace(JOINING, '')) ?? [];
    return epoch === this.epoch && Number(digits) <= this.position ? Number(digits) : undefined;
  }

  keepsAllAfter(channel: string, position: number): boolean {
    return [channel, EVERYWHERE].every((name) => (this.lost.get(name) ?? 0) <= position);
  }

  *after(channel: string, position: number): Generator<Entry> {
    for (let next = Math.max(position + 1, this.oldest); next <= this.position; next++) {
      const entry = this.entries.get(next);
      if (entry?.channels.some((name) => name === channel || name === EVERYWHERE)) yield entry;
    }
  }

  close(): void {
    for (const listeners of this.listeners.values()) for (const listener of listeners) listener.end();
  }

  private trim(): void {
    for (; this.bytes > KEPT_BYTES; this.entries.delete(this.oldest++)) {
      const { channels = [], frame = [] } = this.entries.get(this.oldest) ?? {};
      for (const channel of channels) this.lost.set(channel, this.oldest);
      this.bytes -= frame.length + ENTRY_OVERHEAD;
    }
  }
}
