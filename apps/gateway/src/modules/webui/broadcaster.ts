import type { WebUiEvents } from '@codex-fleet/contracts/gateway';
import { SECOND } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import type { ServerResponse } from 'node:http';
import { beginStream, frameOf } from '../../platform/events/begin-stream';
import { MAX_BYTES_BEHIND } from '../../platform/events/event-stream';

const PING = 15 * SECOND;

/** This API's one stream. It has no ids and no replay. */
@Injectable()
export class Broadcaster {
  private readonly readers = new Set<ServerResponse>();

  get hasReaders(): boolean {
    return this.readers.size > 0;
  }

  serve(response: ServerResponse, status: WebUiEvents['status']): void {
    if (!beginStream(response, ': ping\n\n', PING)) return;
    this.readers.add(response.on('close', () => this.readers.delete(response)));
    response.write(frameOf({ event: 'status', data: status }));
  }

  send<Name extends keyof WebUiEvents>(event: Name, data: WebUiEvents[Name]): void {
    const frame = frameOf({ event, data });
    for (const reader of this.readers) {
      if (reader.writableLength > MAX_BYTES_BEHIND) reader.destroy();
      else reader.write(frame);
    }
  }

  close(): void {
    for (const reader of this.readers) reader.end();
    this.readers.clear();
  }
}
