import type { GatewayEvent } from '@codex-fleet/contracts/gateway';
import { objectOf, textOf } from '@codex-fleet/util/json';
import { Injectable } from '@nestjs/common';
import { Codex } from '../../platform/codex/codex';
import { type Entry, EventLog, EVERYWHERE, GLOBAL } from '../../platform/events/event-log';
import { toEvents } from './to-events';

/** These also go to the global stream, so that a list of threads can keep itself fresh. */
const CHANGES_THE_LIST = /^thread\/(started|archived|unarchived|deleted|name\/updated|status\/changed)$/;

function channelsOf({ event, data }: GatewayEvent): string[] {
  if (event === 'mcpServer/oauthLogin/completed') return [EVERYWHERE];
  const threadId = textOf(objectOf(data).thread_id);
  if (!threadId) return [GLOBAL];
  return CHANGES_THE_LIST.test(event) ? [threadId, GLOBAL] : [threadId];
}

/** Publishes what Codex says. */
@Injectable()
export class EventRelay {
  /** Nobody can subscribe to a thread before it has started, so that event waits for them until its first turn. */
  private readonly announcements = new Map<string, Entry>();

  constructor(codex: Codex, log: EventLog) {
    codex.on('notification', (notification) => {
      for (const event of toEvents(notification)) {
        const entry = log.publish(channelsOf(event), event);
        if (event.event === 'thread/started') this.announcements.set(event.data.thread_id, entry);
        if (event.event === 'turn/started' || event.event === 'thread/deleted')
          this.announcements.delete(event.data.thread_id);
      }
    });
    codex.on('down', (reason) => log.publish([GLOBAL], { event: 'codex/status', data: { running: false, reason } }));
    codex.on('up', () => log.publish([GLOBAL], { event: 'codex/status', data: { running: true, reason: null } }));
  }

  announcementOf(threadId: string): Entry[] {
    return [this.announcements.get(threadId) ?? []].flat();
  }
}
