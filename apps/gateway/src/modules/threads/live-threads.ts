import type { TokenUsage } from '@codex-fleet/contracts/gateway';
import type { Turn } from '@codex-fleet/protocol';
import { Injectable } from '@nestjs/common';
import { Codex, type Notification } from '../../platform/codex/codex';
import { EventLog, JOINING } from '../../platform/events/event-log';
import { GatewayError } from '../../platform/http/gateway-error';
import { usageOf } from './thread-views';

interface TurnPlace {
  id: string;
  /** A position in the event log. */
  beganAfter: number;
}

export interface LiveThread {
  /** Whether Codex has it in memory, and sends us its events. */
  isLoaded: boolean;
  /** Codex lists no thread that has had no turn. */
  isUnlisted: boolean;
  turn?: TurnPlace;
  endedTurn?: TurnPlace;
  usage?: TokenUsage;
  /** By `performance.now()`, which a wrong wall clock does not move. */
  usedAt: number;
}

/** The thread that Codex has just dropped from memory, if it says so. Even a delete that it then refuses does that. */
export function unloadedBy({ method, params }: Notification): string | undefined {
  if (method === 'thread/status/changed') return params.status.type === 'notLoaded' ? params.threadId : undefined;
  return method === 'thread/closed' || method === 'thread/archived' || method === 'thread/deleted'
    ? params.threadId
    : undefined;
}

/** What is going on in each thread that this process has touched. */
@Injectable()
export class LiveThreads {
  private readonly threads = new Map<string, LiveThread>();

  constructor(
    codex: Codex,
    private readonly log: EventLog,
  ) {
    // First, so that a turn's place in the log is taken before its first event is published.
    codex.prependListener('notification', (notification) => this.onNotification(notification));
    codex.on('down', (reason) => this.failTurns(reason));
  }

  isKnown(threadId: string): boolean {
    return this.threads.has(threadId);
  }

  find(threadId: string): Readonly<LiveThread> | undefined {
    return this.threads.get(threadId);
  }

  idsWhere(test: (thread: LiveThread) => boolean): string[] {
    return [...this.threads].flatMap(([id, thread]) => (test(thread) ? id : []));
  }

  update(threadId: string, change: Partial<LiveThread>): void {
    const before = this.threads.get(threadId) ?? { isLoaded: false, isUnlisted: false };
    this.threads.set(threadId, { ...before, ...change, usedAt: performance.now() });
  }

  /** Codex's reply to `turn/start` and its notifications come in no fixed order, so either may be the first to tell. */
  noteTurn(threadId: string, { id }: Turn): void {
    const { turn, endedTurn } = this.threads.get(threadId) ?? {};
    if (id !== turn?.id && id !== endedTurn?.id)
      this.update(threadId, { turn: { id, beganAfter: this.log.position }, isUnlisted: false });
  }

  /** Where a new subscriber must join to hear a turn from its start: the one named, the running one, or else the next. */
  joiningPointOf(threadId: string, turnId?: string): string {
    const { turn, endedTurn } = this.threads.get(threadId) ?? {};
    const place = turnId && turnId === endedTurn?.id ? endedTurn : turn;
    return this.log.idOf(place?.beganAfter ?? this.log.position) + JOINING;
  }

  requireIdle(threadId: string, purpose: string): void {
    if (this.threads.get(threadId)?.turn)
      throw new GatewayError(
        'CONFLICT',
        `A turn is running in thread ${threadId}. Interrupt it before you ${purpose}.`,
      );
  }

  private onNotification(notification: Notification): void {
    const { method, params } = notification;
    if (method === 'turn/started') this.noteTurn(params.threadId, params.turn);
    if (method === 'turn/completed') this.closeTurn(params.threadId, params.turn.id);
    if (method === 'thread/tokenUsage/updated') this.update(params.threadId, { usage: usageOf(params.tokenUsage) });
    const unloaded = unloadedBy(notification);
    if (unloaded && this.threads.has(unloaded)) {
      this.endTurn(unloaded, 'interrupted');
      this.update(unloaded, { isLoaded: false });
    }
    if (method === 'thread/deleted') this.threads.delete(params.threadId);
  }

  private closeTurn(threadId: string, id: string): void {
    const turn = this.threads.get(threadId)?.turn;
    // Codex may have begun the next turn before it tells of this one's end.
    if (!turn || turn.id === id)
      this.update(threadId, { turn: undefined, endedTurn: turn ?? { id, beganAfter: this.log.position } });
  }

  private failTurns(reason: string): void {
    for (const [threadId, thread] of this.threads) {
      thread.isLoaded = false;
      this.endTurn(threadId, 'failed', reason);
    }
  }

  /** For a turn whose end Codex will not announce. */
  private endTurn(thread_id: string, status: 'failed' | 'interrupted', message?: string): void {
    const turn_id = this.threads.get(thread_id)?.turn?.id;
    if (!turn_id) return;
    this.closeTurn(thread_id, turn_id);
    const error = message ? { message, codex_error_info: null, additional_details: null, misalignment: null } : null;
    if (error)
      this.log.publish([thread_id], { event: 'error', data: { thread_id, turn_id, error, will_retry: false } });
    this.log.publish([thread_id], { event: 'turn/completed', data: { thread_id, turn_id, status, error } });
  }
}
