import type { WireTime } from './envelope';

export type WebhookFormat = 'json' | 'slack';

/** The body of a `json` webhook's request. */
export interface Alert {
  /** The same in every try, so that a receiver can drop a repeat. */
  id: string;
  event: 'login.dead' | 'quota.limit' | 'host.address_refused' | 'test';
  message: string;
  details: Record<string, string | number | null>;
  installation_id: string;
  created_at: WireTime;
}

export interface AlertDeliveryInfo {
  event: Alert['event'];
  status: 'pending' | 'sent' | 'failed';
  /** Of the last try. */
  error: string | null;
  created_at: WireTime;
}

export interface Webhook {
  id: number;
  format: WebhookFormat;
  /** The rest of the URL is often a secret, so it is never shown again. */
  origin: string;
  created_at: WireTime;
  latest_alert: AlertDeliveryInfo | null;
}

export interface WebhooksResponse {
  webhooks: Webhook[];
}

export interface WebhookResponse {
  webhook: Webhook;
}

export interface WebhookTestResponse {
  delivered: boolean;
  error: string | null;
}
