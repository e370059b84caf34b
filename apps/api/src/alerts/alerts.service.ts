import { LOGGER, type Logger } from '@codex-fleet/service/logger';
import { DAY, HOUR, MINUTE } from '@codex-fleet/service/time';
import { Inject, Injectable } from '@nestjs/common';
import { In, IsNull, LessThanOrEqual, MoreThan, Not } from 'typeorm';
import { AuditService } from '../audit/audit.service';
import { Database } from '../database/database';
import type { Transaction } from '../database/transaction';
import type { Job } from '../jobs/job';
import { EVERY_TICK, JobsService } from '../jobs/jobs.service';
import { purge } from '../jobs/purge';
import { AlertSender, type News } from './alert-sender';
import { AlertDelivery, WebhookEntity } from './alert.entities';

/** With waits that double from a minute to an hour, these take about a day. */
const MAX_ATTEMPTS = 30;
/** A stolen key that is tried from a thousand addresses should not be a thousand messages. */
const MAX_PER_SUBJECT_A_DAY = 10;
const PER_ROUND = 50;
const KEEP_DAYS = 90;

export interface Trouble extends News {
  subject: string;
  occasion: string;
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
    jobs.defineRetention('alert retention', (stopping) =>
      purge(database, { entity: AlertDelivery, keepDays: KEEP_DAYS }, stopping),
    );
  }

  async raise(tx: Transaction, { subject, occasion, ...news }: Trouble): Promise<void> {
    const now = Date.now();
    const alert = this.sender.compose(news);
    for (const { id: webhookId } of await tx.manager.find(WebhookEntity)) {
      const isKnown = await tx.manager.existsBy(AlertDelivery, { webhookId, subject, occasion });
      const today = { webhookId, subject, createdAt: MoreThan(now - DAY) };
      if (isKnown || (await tx.manager.countBy(AlertDelivery, today)) >= MAX_PER_SUBJECT_A_DAY) continue;
      await tx.insert(AlertDelivery, {
        webhookId,
        subject,
        occasion,
        alert,
        attempts: 0,
        dueAt: now,
        error: null,
        createdAt: now,
      });
      tx.afterCommit(() => void this.job.runNow());
    }
  }

  /** Of this subject only these troubles go on, so any other is news again when it comes back. */
  async settle({ manager }: Transaction, subject: string, ongoing: string[]): Promise<void> {
    await manager.update(
      AlertDelivery,
      { subject, occasion: ongoing.length > 0 ? Not(In(ongoing)) : Not(IsNull()) },
      { occasion: null },
    );
  }

  private async sendDue(stopping: AbortSignal): Promise<void> {
    const { reader } = this.database;
    for (let rounds = 0; rounds < 10 && !stopping.aborted; rounds++) {
      const due = await reader.find(AlertDelivery, {
        where: { dueAt: LessThanOrEqual(Date.now()) },
        order: { id: 'ASC' },
        take: PER_ROUND,
      });
      if (due.length === 0) return;
      await Promise.all(due.map((delivery) => this.send(delivery, stopping)));
    }
  }

  private async send({ id, webhookId, alert, attempts }: AlertDelivery, stopping: AbortSignal): Promise<void> {
    const webhook = await this.database.reader.findOneBy(WebhookEntity, { id: webhookId });
    const failure = webhook ? await this.sender.send(webhook, alert, stopping) : undefined;
    if (failure && stopping.aborted) return;
    const wait = Math.min(HOUR, Math.max(MINUTE * 2 ** attempts, failure?.retryAfterMs ?? 0));
    const dueAt = failure && attempts + 1 < MAX_ATTEMPTS ? Math.round(Date.now() + wait) : null;
    if (failure) this.logger.warn({ webhook: webhookId, event: alert.event }, failure.message);
    await this.database.write((tx) => {
      const details = { webhook: webhookId, event: alert.event, error: failure?.message };
      if (dueAt === null) this.audit.record(tx, failure ? 'alert.failed' : 'alert.sent', null, details);
      return tx.manager.update(AlertDelivery, id, { attempts: attempts + 1, dueAt, error: failure?.message ?? null });
    });
  }
}
