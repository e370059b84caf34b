import { Injectable } from '@nestjs/common';
import { Codex, type Notification } from '../../platform/codex/codex';
import { EventLog } from '../../platform/events/event-log';
import { LiveThreads } from '../threads/live-threads';
import { ThreadCatalogue } from '../threads/thread-catalogue';

interface Compaction {
  tokensBefore: number;
  earlierTurns: Promise<number>;
  /** The same, once it is known, so that the event can keep its place among the others. */
  counted?: number;
}

/** Today's Codex does not send `thread/compacted`, so it is worked out from the compaction's item. */
@Injectable()
export class Compactions {
  private readonly running = new Map<string, Compaction>();

  constructor(
    codex: Codex,
    private readonly log: EventLog,
    private readonly live: LiveThreads,
    private readonly catalogue: ThreadCatalogue,
  ) {
    codex.on('notification', (notification) => this.onNotification(notification));
  }

  private onNotification({ method, params }: Notification): void {
    if (method === 'item/started' && params.item.type === 'contextCompaction')
      this.begin(params.threadId, params.turnId);
    if (method === 'item/completed' && params.item.type === 'contextCompaction')
      this.end(params.threadId, params.turnId);
  }

  private contextTokensOf(threadId: string): number {
    return this.live.find(threadId)?.usage?.context_tokens ?? 0;
  }

  private begin(threadId: string, turnId: string): void {
    const compaction: Compaction = {
      tokensBefore: this.contextTokensOf(threadId),
      earlierTurns: this.catalogue.turnIds(threadId).then(
        (ids) => (compaction.counted = ids.filter((id) => id !== turnId).length),
        () => 0,
      ),
    };
    this.running.set(threadId, compaction);
  }

  private end(thread_id: string, turn_id: string): void {
    const compaction = this.running.get(thread_id);
    if (!compaction) return;
    this.running.delete(thread_id);
    const saved_tokens = Math.max(0, compaction.tokensBefore - this.contextTokensOf(thread_id));
    const publish = (removed_turns: number) =>
      this.log.publish([thread_id], {
        event: 'thread/compacted',
        data: { thread_id, turn_id, removed_turns, saved_tokens },
      });
    if (compaction.counted === undefined) void compaction.earlierTurns.then(publish);
    else publish(compaction.counted);
  }
}
