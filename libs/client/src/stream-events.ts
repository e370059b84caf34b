import type { GatewayEvent } from '@codex-fleet/contracts/gateway';
import { EventSourceParserStream } from 'eventsource-parser/stream';
import { CodexClientError, type Connection } from './connection';

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 5000;
/** The gateway sends a keepalive every 10 s, so this much silence means a dead connection. */
const SILENCE_MS = 30_000;

export interface StreamOptions {
  /** Starts after this event, such as a thread's `last_event_id`. */
  lastEventId?: string;
  /** Ends the loop. So does `break`. */
  signal?: AbortSignal;
  onConnectionChange?: (isConnected: boolean) => void;
}

export type StreamedEvent = GatewayEvent & { id: string | undefined };

function pause(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const end = () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, milliseconds);
    signal?.addEventListener('abort', end);
  });
}

async function* oneConnection(
  connection: Connection,
  path: string,
  options: StreamOptions,
): AsyncGenerator<StreamedEvent> {
  const { lastEventId, signal, onConnectionChange } = options;
  const ending = new AbortController();
  const end = () => ending.abort();
  let silence = setTimeout(end, SILENCE_MS);
  const heard = () => {
    clearTimeout(silence);
    silence = setTimeout(end, SILENCE_MS);
  };
  signal?.addEventListener('abort', end);
  try {
    const headers: Record<string, string> = lastEventId ? { 'Last-Event-ID': lastEventId } : {};
    const { body } = await connection.open(path, { headers, signal: ending.signal });
    if (!body) return;
    onConnectionChange?.(true);
    const parser = new EventSourceParserStream({ onComment: heard });
    const reader = body.pipeThrough(new TextDecoderStream()).pipeThrough(parser).getReader();
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      heard();
      const { id, event, data } = next.value;
      yield { id, event, data: JSON.parse(data) as unknown } as StreamedEvent;
    }
  } finally {
    clearTimeout(silence);
    signal?.removeEventListener('abort', end);
    end();
  }
}

/** Connects again after any break, and misses nothing unless it yields `stream/reset`. Only a refusal, such as a 401, throws. */
export async function* streamEvents(
  connection: Connection,
  path: string,
  options: StreamOptions = {},
): AsyncGenerator<StreamedEvent> {
  const { signal, onConnectionChange } = options;
  const isEnded = () => signal?.aborted === true;
  let { lastEventId } = options;
  for (let wait = FIRST_PAUSE_MS; !isEnded(); wait = Math.min(2 * wait, LONGEST_PAUSE_MS)) {
    try {
      for await (const event of oneConnection(connection, path, { ...options, lastEventId })) {
        [lastEventId, wait] = [event.id ?? lastEventId, FIRST_PAUSE_MS];
        yield event;
      }
    } catch (error) {
      if (error instanceof CodexClientError && error.status < 500) throw error;
    }
    if (isEnded()) return;
    onConnectionChange?.(false);
    await pause(wait, signal);
  }
}
