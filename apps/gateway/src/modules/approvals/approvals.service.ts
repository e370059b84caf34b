import type { ApprovalResolved, PendingApproval } from '@codex-fleet/contracts/gateway';
import { type FileUpdateChange, snakeKeys } from '@codex-fleet/protocol';
import { MINUTE, SECOND } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { Codex, type Notification } from '../../platform/codex/codex';
import { GatewayConfig } from '../../platform/config/gateway-config';
import { type Entry, EventLog } from '../../platform/events/event-log';
import { GatewayError, invalid } from '../../platform/http/gateway-error';
import { unloadedBy } from '../threads/live-threads';
import { ThreadCatalogue } from '../threads/thread-catalogue';
import { type Answer, type Method, type Params, REPLIES, type Reply } from './replies';

/** For a question that Codex can go on without, and gives no time for. */
const OPTIONAL_QUESTION_WAIT = 2 * MINUTE;
const REFUSAL: Answer = { decision: 'decline' };

interface Pending {
  requestId: unknown;
  approval: PendingApproval;
  /** Its thread and that thread's ancestors, since nobody listens to a sub-agent. Empty until it is announced. */
  channels: string[];
  announcement?: Entry;
  expiry: NodeJS.Timeout;
  /** Throws, and sends nothing, if the answer does not fit the request. */
  reply: (answer: Answer) => void;
}

/** All that Codex waits on a person for. Each request ends exactly once: answered, expired or withdrawn. */
@Injectable()
export class ApprovalsService {
  private readonly pending = new Set<Pending>();
  /** Of the file changes under way, by thread and item. Their approval does not carry them. */
  private readonly changes = new Map<string, FileUpdateChange[]>();

  constructor(
    codex: Codex,
    private readonly config: GatewayConfig,
    private readonly log: EventLog,
    private readonly catalogue: ThreadCatalogue,
  ) {
    for (const method of Object.keys(REPLIES) as Method[])
      codex.answer(method, (params, requestId) => this.ask(method, params, requestId));
    codex.on('notification', (notification) => this.onNotification(notification));
    // First, so that a client which stops at the turn's failure has heard of it.
    codex.prependListener('down', () => {
      this.changes.clear();
      for (const request of this.pending) this.settle(request, REFUSAL, 'expired');
    });
  }

  list(threadId: string): PendingApproval[] {
    return this.visibleIn(threadId).map(({ approval }) => approval);
  }

  announcementsFor(threadId: string): Entry[] {
    return this.visibleIn(threadId).flatMap(({ announcement }) => announcement ?? []);
  }

  /** Synchronous, which is what makes the first answer win. Returns the thread that asked. */
  answer(threadId: string, id: string, answer: Answer): string {
    const visible = this.visibleIn(threadId);
    const request =
      visible.find(({ approval }) => approval.data.approval_id === id) ??
      visible.find(({ approval }) => approval.data.item_id === id);
    if (!request) throw new GatewayError('NOT_FOUND', `Approval request not found or expired: ${id}`);
    if (answer.answers && request.approval.event !== 'item/tool/requestUserInput')
      throw invalid('This is an approval. Send a decision to approvals');
    this.settle(request, answer, answer.answers ? 'answered' : answer.decision);
    return request.approval.data.thread_id;
  }

  private visibleIn(threadId: string): Pending[] {
    return [...this.pending].filter(({ channels }) => channels.includes(threadId));
  }

  private ask<Name extends Method>(method: Name, params: Params<Name>, requestId: unknown): Promise<Reply<Name>> {
    const timeout = this.patienceFor(params);
    return new Promise((resolve) => {
      const request: Pending = {
        requestId,
        approval: this.describe(method, params, timeout),
        channels: [],
        expiry: setTimeout(() => this.settle(request, REFUSAL, 'expired'), timeout),
        reply: (answer) => resolve(REPLIES[method](answer, params)),
      };
      this.pending.add(request);
      void this.catalogue.lineageOf(params.threadId).then((lineage) => {
        if (!this.pending.has(request)) return;
        request.channels = lineage;
        request.announcement = this.log.publish(lineage, request.approval);
      });
    });
  }

  private patienceFor(params: Params<Method>): number {
    const longest = this.config.env.APPROVAL_TIMEOUT_SECONDS * SECOND;
    if (!('questions' in params)) return longest;
    return Math.min(longest, params.autoResolutionMs ?? (params.isBlocking ? longest : OPTIONAL_QUESTION_WAIT));
  }

  private describe(event: Method, params: Params<Method>, timeout: number): PendingApproval {
    const item_id = 'itemId' in params ? params.itemId : randomUUID();
    const changes = this.changes.get(`${params.threadId} ${item_id}`) ?? [];
    const data = {
      reason: null,
      ...(event === 'item/commandExecution/requestApproval' && { proposed_execpolicy_amendment: null }),
      ...(event === 'item/fileChange/requestApproval' && { changes: snakeKeys(changes) }),
      ...snakeKeys(params),
      item_id,
      approval_id: ('approvalId' in params && params.approvalId) || item_id,
      expires_at: new Date(Date.now() + timeout).toISOString(),
    };
    return { event, data } as PendingApproval;
  }

  private settle(request: Pending, answer: Answer, outcome: ApprovalResolved['outcome']): void {
    request.reply(answer);
    clearTimeout(request.expiry);
    this.pending.delete(request);
    const { thread_id, approval_id, item_id } = request.approval.data;
    if (request.announcement)
      this.log.publish(request.channels, {
        event: 'serverRequest/resolved',
        data: { thread_id, approval_id, item_id, outcome },
      });
  }

  private onNotification(notification: Notification): void {
    const { method, params } = notification;
    if (method === 'item/started' && params.item.type === 'fileChange')
      this.changes.set(`${params.threadId} ${params.item.id}`, params.item.changes);
    if (method === 'item/completed') this.changes.delete(`${params.threadId} ${params.item.id}`);
    if (method === 'serverRequest/resolved') this.withdraw(({ requestId }) => requestId === params.requestId);
    const unloaded = unloadedBy(notification);
    if (unloaded) this.withdraw(({ approval }) => approval.data.thread_id === unloaded);
  }

  private withdraw(test: (request: Pending) => boolean): void {
    for (const request of this.pending) if (test(request)) this.settle(request, REFUSAL, 'withdrawn');
  }
}
