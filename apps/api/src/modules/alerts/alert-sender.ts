import type { Alert } from '@codex-fleet/contracts';
import { wireTime } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { OutsideError } from '../../platform/outside/outside-error';
import { OutsideService } from '../../platform/outside/outside.service';
import { SecretBox } from '../../platform/secrets/secret-box';
import { Installation } from '../../platform/settings/installation';
import type { WebhookEntity } from './alert.entities';
import { WEBHOOK_FORMATS } from './webhook-formats';

export type AlertMessage = Pick<Alert, 'event' | 'message' | 'details'>;

@Injectable()
export class AlertSender {
  constructor(
    private readonly outside: OutsideService,
    private readonly secrets: SecretBox,
    private readonly installation: Installation,
  ) {}

  compose(alert: AlertMessage): Alert {
    return { id: randomUUID(), ...alert, installation_id: this.installation.id, created_at: wireTime(Date.now()) };
  }

  /** Resolves to what went wrong, if anything did. */
  async send(
    { format, sealedUrl }: WebhookEntity,
    alert: Alert,
    signal?: AbortSignal,
  ): Promise<OutsideError | undefined> {
    const url = this.secrets.open('webhook', sealedUrl);
    try {
      await this.outside.post({
        service: 'The webhook',
        url,
        ...WEBHOOK_FORMATS[format](alert),
        timeoutSeconds: 10,
        signal,
      });
      return undefined;
    } catch (error) {
      if (error instanceof OutsideError) return error;
      throw error;
    }
  }
}
