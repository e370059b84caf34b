import type { Turn } from '@codex-fleet/protocol';
import { Injectable } from '@nestjs/common';
import { Codex, type Notification } from '../codex/codex';
import { EventLog } from '../events/event-log';
import { GatewayError } from '../http/gateway-error';

export interface LiveThread {
  /** Whether Codex has it in memory, and sends us its events. */
  isLoaded: boolean;
  /** Codex lists no thread that has had no turn. */
  isUnlisted: boolean;
  turn?: { id: string; beganAfter: number };
  lastEndedTurnId?: string;
  usedAt: number;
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
    codex.prependListener('notification', (notification) => this.hear(notification));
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

  update(threadId: string, change: Partial<LiveThread> = {}): void {
    const before = this.threads.get(threadId) ?? { isLoaded: false, isUnlisted: false };
    this.threads.set(threadId, { ...before, ...change, usedAt: Date.now() });
  }

  /** Codex's reply to `turn/start` and its notifications come in no fixed order, so either may be the first to tell. */
  noteTurn(threadId: string, { id }: Turn): void {
    const { turn, lastEndedTurnId } = this.threads.get(threadId) ?? {};
    if (id !== turn?.id && id !== lastEndedTurnId)
      this.update(threadId, { turn: { id, beganAfter: this.log.position }, isUnlisted: false });
  }

  /** The event id after which the running turn began, or else the next one will. */
  resumePointOf(threadId: string): string {
    return this.log.idOf(this.threads.get(threadId)?.turn?.beganAfter ?? this.log.position);
  }

  requireIdle(threadId: string, purpose: string): void {
    if (this.threads.get(threadId)?.turn)
      throw new GatewayError(
        'CONFLICT',
        `A turn is running in thread ${threadId}. Interrupt it before you ${purpose}.`,
      );
  }

  private hear({ method, params }: Notification): void {
    if (method === 'turn/started') this.noteTurn(params.threadId, params.turn);
    if (method === 'turn/completed') this.update(params.threadId, { turn: undefined, lastEndedTurnId: params.turn.id });
    if (method === 'thread/closed' || method === 'thread/archived' || method === 'thread/deleted') {
      this.endTurn(params.threadId, 'interrupted');
      this.update(params.threadId, { isLoaded: false });
    }
    if (method === 'thread/deleted') this.threads.delete(params.threadId);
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
    this.update(thread_id, { turn: undefined, lastEndedTurnId: turn_id });
    const error = message ? { message, codex_error_info: null, additional_details: null, misalignment: null } : null;
    if (error)
      this.log.publish([thread_id], { event: 'error', data: { thread_id, turn_id, error, will_retry: false } });
    this.log.publish([thread_id], { event: 'turn/completed', data: { thread_id, turn_id, status, error } });
  }
}
