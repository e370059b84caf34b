import { ApiError } from '@codex-fleet/backend/api-error';
import type { AlertDeliveryInfo, Webhook, WebhookFormat, WebhookTestResponse } from '@codex-fleet/contracts';
import { wireTime } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { AuditService } from '../../platform/audit/audit.service';
import { Database } from '../../platform/database/database';
import type { Row } from '../../platform/database/transaction';
import { SecretBox } from '../../platform/secrets/secret-box';
import { AlertSender } from './alert-sender';
import { AlertDelivery, WebhookEntity } from './alert.entities';

const MAX_WEBHOOKS = 20;

const notFound = () => new ApiError(404, 'Webhook not found');

const toInfo = ({ alert, dueAt, error, createdAt }: AlertDelivery): AlertDeliveryInfo => ({
  event: alert.event,
  status: dueAt !== null ? 'pending' : error ? 'failed' : 'sent',
  error,
  created_at: wireTime(createdAt),
});

@Injectable()
export class WebhooksService {
  constructor(
    private readonly database: Database,
    private readonly secrets: SecretBox,
    private readonly sender: AlertSender,
    private readonly audit: AuditService,
  ) {}

  async list(): Promise<Webhook[]> {
    const webhooks = await this.database.reader.find(WebhookEntity, { order: { id: 'ASC' } });
    return Promise.all(webhooks.map((webhook) => this.describe(webhook)));
  }

  async add(url: string, format: WebhookFormat): Promise<Webhook> {
    const row = { format, sealedUrl: this.secrets.seal('webhook', url), createdAt: Date.now() };
    const id = await this.database.write(async (tx) => {
      if ((await tx.manager.count(WebhookEntity)) >= MAX_WEBHOOKS) return undefined;
      this.audit.record(tx, 'admin.webhook.add', null, { origin: new URL(url).origin, format });
      return tx.insert(WebhookEntity, row);
    });
    if (id === undefined) throw new ApiError(422, `There can be at most ${MAX_WEBHOOKS} webhooks`);
    return this.describe({ id, ...row });
  }

  async remove(id: number): Promise<void> {
    const removed = await this.database.write(async (tx) => {
      const { affected } = await tx.manager.delete(WebhookEntity, { id });
      if (affected) this.audit.record(tx, 'admin.webhook.delete', null, { webhook: id });
      await tx.manager.delete(AlertDelivery, { webhookId: id });
      return affected;
    });
    if (!removed) throw notFound();
  }

  async test(id: number): Promise<WebhookTestResponse> {
    const webhook = await this.database.reader.findOneBy(WebhookEntity, { id });
    if (!webhook) throw notFound();
    const alert = this.sender.compose({
      event: 'test',
      message: 'This is a test. Alerts will arrive here.',
      details: {},
    });
    const failure = await this.sender.send(webhook, alert);
    return { delivered: !failure, error: failure?.message ?? null };
  }

  private async describe({ id, format, sealedUrl, createdAt }: Row<WebhookEntity>): Promise<Webhook> {
    const latest = await this.database.reader.findOne(AlertDelivery, {
      where: { webhookId: id },
      order: { id: 'DESC' },
    });
    const { origin } = new URL(this.secrets.open('webhook', sealedUrl));
    return { id, format, origin, created_at: wireTime(createdAt), latest_alert: latest && toInfo(latest) };
  }
}
