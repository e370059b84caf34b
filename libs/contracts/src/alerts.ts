import type { WireTime } from './envelope';

export type WebhookFormat = 'json' | 'slack' | 'discord' | 'ntfy';

export type AlertEvent =
  | 'login.missing'
  | 'login.at_risk'
  | 'login.unusable'
  | 'login.dead'
  | 'login.recovered'
  | 'login.replaced'
  | 'login.fallback'
  | 'quota.near'
  | 'quota.limit'
  | 'quota.recovered'
  | 'kill_switch.on'
  | 'kill_switch.off'
  | 'server.at_risk'
  | 'server.recovered'
  | 'host.address_refused'
  | 'test';

/** The body of a `json` webhook's request. */
export interface Alert {
  /** The same in every try, so that a receiver can drop a repeat. */
  id: string;
  event: AlertEvent;
  message: string;
  details: Record<string, string | number | null>;
  installation_id: string;
  created_at: WireTime;
}

export interface AlertDeliveryInfo {
  event: AlertEvent;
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
