import { LOGGER, type Logger } from '@codex-fleet/backend/logger';
import { groupBy } from '@codex-fleet/util/collections';
import { CLOCK_SLACK, DAY, HOUR, isAhead, MINUTE } from '@codex-fleet/util/time';
import { Inject, Injectable } from '@nestjs/common';
import { Between, In, IsNull, Not } from 'typeorm';
import { AuditService } from '../../platform/audit/audit.service';
import { Database } from '../../platform/database/database';
import type { Transaction } from '../../platform/database/transaction';
import type { Job } from '../../platform/jobs/job';
import { EVERY_TICK, JobsService } from '../../platform/jobs/jobs.service';
import { purge } from '../../platform/jobs/purge';
import { type AlertMessage, AlertSender } from './alert-sender';
import { AlertDelivery, WebhookEntity } from './alert.entities';

/** With waits that double from a minute to an hour, these take about a day. */
const MAX_ATTEMPTS = 30;
/** A stolen key that is tried from a thousand addresses should not be a thousand messages. */
const MAX_ALIKE_A_DAY = 10;
const LONGEST_WAIT = HOUR;
const PER_ROUND = 50;
const KEEP_DAYS = 90;

export interface Finding extends AlertMessage {
  /** Tells one trouble of a subject from the next. */
  occasion: string;
}

export interface AlertCondition extends Finding {
  subject: string;
}

/** Queues each alert once for each webhook, in the transaction that finds the trouble, and sends it later. */
@Injectable()
export class AlertsService {
  private readonly job: Job;

  constructor(
    private readonly database: Database,
    private readonly sender: AlertSender,
    private readonly audit: AuditService,
    @Inject(LOGGER) private readonly logger: Logger,
    jobs: JobsService,
  ) {
    this.job = jobs.define({ name: 'alerts', interval: EVERY_TICK, run: (stopping) => this.sendDue(stopping) });
    jobs.defineRetention('alert retention', KEEP_DAYS, (expiry) => purge(database, { entity: AlertDelivery }, expiry));
  }

  async raise(tx: Transaction, { subject, occasion, ...content }: AlertCondition): Promise<void> {
    const now = Date.now();
    const alert = this.sender.compose(content);
    for (const { id: webhookId } of await tx.manager.find(WebhookEntity)) {
      if (await tx.manager.existsBy(AlertDelivery, { webhookId, subject, occasion })) continue;
      const createdAt = Between(now - DAY, now + CLOCK_SLACK);
      const today = await tx.manager.findBy(AlertDelivery, { webhookId, subject, createdAt });
      if (today.filter((each) => each.alert.event === alert.event).length < MAX_ALIKE_A_DAY)
        await this.queue(tx, { webhookId, subject, occasion, alert });
    }
  }

  /**
   * Of this subject only these troubles go on, so any other is news again when it comes back.
   * With none left, whoever was told of one is told of the recovery.
   */
  async settle(tx: Transaction, subject: string, ongoing: string[], recovery?: AlertMessage): Promise<void> {
    const ended = await tx.manager.findBy(AlertDelivery, {
      subject,
      occasion: ongoing.length > 0 ? Not(In(ongoing)) : Not(IsNull()),
    });
    if (ended.length === 0) return;
    await tx.manager.update(AlertDelivery, { id: In(ended.map(({ id }) => id)) }, { occasion: null });
    if (ongoing.length > 0 || !recovery) return;
    const alert = this.sender.compose(recovery);
    for (const webhookId of new Set(ended.map((delivery) => delivery.webhookId)))
      await this.queue(tx, { webhookId, subject, occasion: null, alert });
  }

  private async queue(tx: Transaction, delivery: Pick<AlertDelivery, 'webhookId' | 'subject' | 'occasion' | 'alert'>) {
    const now = Date.now();
    const { webhookId, subject } = delivery;
    // It goes after those of its subject that are still waiting, so they wait no longer.
    await tx.manager.update(AlertDelivery, { webhookId, subject, dueAt: Not(IsNull()) }, { dueAt: now });
    await tx.insert(AlertDelivery, { ...delivery, attempts: 0, dueAt: now, error: null, createdAt: now });
    tx.afterCommit(() => void this.job.runNow());
  }

  private async sendDue(stopping: AbortSignal): Promise<void> {
    for (let rounds = 0; rounds < 10 && !stopping.aborted; rounds++) {
      const due = (await this.firstInLine()).slice(0, PER_ROUND);
      if (due.length === 0) return;
      await Promise.all(due.map((delivery) => this.send(delivery, stopping)));
    }
  }

  /** Alerts of one subject go in order, so that a recovery never comes before its trouble. */
  private async firstInLine(): Promise<AlertDelivery[]> {
    const waiting = await this.database.reader.find(AlertDelivery, {
      where: { dueAt: Not(IsNull()) },
      order: { id: 'ASC' },
    });
    const now = Date.now();
    const lines = groupBy(waiting, ({ webhookId, subject }) => `${webhookId} ${subject}`);
    return [...lines.values()]
      .flatMap((line) => line.slice(0, 1))
      .filter(({ dueAt }) => Number(dueAt) <= now || isAhead(Number(dueAt) - LONGEST_WAIT, now));
  }

  private async send({ id, webhookId, alert, attempts }: AlertDelivery, stopping: AbortSignal): Promise<void> {
    const webhook = await this.database.reader.findOneBy(WebhookEntity, { id: webhookId });
    const failure = webhook ? await this.sender.send(webhook, alert, stopping) : undefined;
    if (failure && stopping.aborted) return;
    const wait = Math.min(LONGEST_WAIT, Math.max(MINUTE * 2 ** attempts, failure?.retryAfterMs ?? 0));
    const dueAt = failure && attempts + 1 < MAX_ATTEMPTS ? Math.round(Date.now() + wait) : null;
    if (failure) this.logger.warn({ webhook: webhookId, event: alert.event }, failure.message);
    await this.database.write((tx) => {
      const details = { webhook: webhookId, event: alert.event, error: failure?.message };
      if (dueAt === null) this.audit.record(tx, failure ? 'alert.failed' : 'alert.sent', null, details);
      return tx.manager.update(AlertDelivery, id, { attempts: attempts + 1, dueAt, error: failure?.message ?? null });
    });
  }
}
