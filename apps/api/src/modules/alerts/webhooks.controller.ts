import { isHttpUrl } from '@codex-fleet/util/url';
import { Coerce } from '@codex-fleet/backend/dto';
import { IsOneOf, MustBe, Optional, trimmed } from '@codex-fleet/backend/fields';
import type {
  DeletedResponse,
  WebhookFormat,
  WebhookResponse,
  WebhooksResponse,
  WebhookTestResponse,
} from '@codex-fleet/contracts';
import { Body, Controller, Delete, Get, Post } from '@nestjs/common';
import { IdParam } from '../../platform/http/id-param';
import { WEBHOOK_FORMATS } from './webhook-formats';
import { WebhooksService } from './webhooks.service';

const MAX_URL_LENGTH = 2000;

class AddWebhookDto {
  @Coerce(trimmed)
  @MustBe(
    `an http:// or https:// URL of at most ${MAX_URL_LENGTH} characters, with no user name or password`,
    (value) => typeof value === 'string' && value.length <= MAX_URL_LENGTH && isHttpUrl(value),
    { type: String },
  )
  url!: string;

  @Optional() @IsOneOf(Object.keys(WEBHOOK_FORMATS)) format: WebhookFormat = 'json';
}

@Controller('admin/webhooks')
export class WebhooksController {
  constructor(private readonly webhooks: WebhooksService) {}

  /** Where alerts go, and how the latest one fared at each. */
  @Get()
  async list(): Promise<WebhooksResponse> {
    return { webhooks: await this.webhooks.list() };
  }

  /** Sends alerts to a URL, as plain JSON or as messages for Slack, Discord or ntfy. */
  @Post()
  async add(@Body() { url, format }: AddWebhookDto): Promise<WebhookResponse> {
    return { webhook: await this.webhooks.add(url, format) };
  }

  /** Sends a test alert once, and waits for the answer. */
  @Post(':id/test')
  test(@IdParam() id: number): Promise<WebhookTestResponse> {
    return this.webhooks.test(id);
  }

  /** Removes a webhook, with the alerts that still wait for it. */
  @Delete(':id')
  async remove(@IdParam() id: number): Promise<DeletedResponse> {
    await this.webhooks.remove(id);
    return { deleted: id };
  }
}
