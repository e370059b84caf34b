import type { Alert, AlertEvent, WebhookFormat } from '@codex-fleet/contracts';
import type { OutsideCall } from '../../platform/outside/outside.service';

const DISCORD_MAX_LENGTH = 2000;
/** The hosts have stopped. */
const URGENT: AlertEvent[] = ['login.unusable', 'login.dead', 'quota.limit'];

/** A message may hold a host's name, which must never become markup or a mention. */
export const WEBHOOK_FORMATS: Record<WebhookFormat, (alert: Alert) => Pick<OutsideCall, 'body' | 'headers'>> = {
  json: (alert) => ({ body: alert }),
  slack: ({ message }) => ({
    body: {
      text: `Codex Fleet: ${message}`.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;'),
      mrkdwn: false,
    },
  }),
  discord: ({ message }) => ({
    body: {
      content: `Codex Fleet: ${message.replace(/[\\*_~`|<>[\]#@]/g, '\\$&')}`.slice(0, DISCORD_MAX_LENGTH),
      allowed_mentions: { parse: [] },
    },
  }),
  ntfy: ({ event, message }) => ({
    body: message,
    headers: { Title: 'Codex Fleet', Tags: event, Priority: URGENT.includes(event) ? 'high' : 'default' },
  }),
};
