import { type AlertEvent, allTokensOf, type AuditAction } from '@codex-fleet/contracts';
import { pluralize } from '../format';
import { countOf, optional, type Sentence, wordingFor } from './sentence';

const ALERTS: Record<AlertEvent, string> = {
  'login.missing': 'the alert that the fleet has no login',
  'login.at_risk': 'the alert that the login may stop working',
  'login.unusable': 'the alert that hosts cannot use the login',
  'login.dead': 'the alert that the login has ended',
  'login.recovered': 'the alert that the login works again',
  'login.replaced': 'the alert that a host replaced the login',
  'login.fallback': 'the alert that the fleet went back to an earlier login',
  'quota.near': 'the alert that the quota is near its limit',
  'quota.limit': 'the alert that the quota is at its limit',
  'quota.recovered': 'the alert that the quota is below its limit again',
  'kill_switch.on': 'the alert that the kill switch is on',
  'kill_switch.off': 'the alert that the kill switch is off again',
  'server.at_risk': 'the alert that a server needs attention',
  'server.recovered': 'the alert that a server has recovered',
  'host.address_refused': "the alert that a host's key came from another address",
  test: 'a test alert',
};

const RESET_OUTCOMES = {
  reset: 'redeemed a quota reset',
  already_redeemed: 'repeated a quota reset that had already gone through',
  nothing_to_reset: 'tried to redeem a quota reset, but there was nothing to reset',
  no_credit: 'tried to redeem a quota reset, but the account had none left',
};

const usageReported: Sentence = ({ total, cached, model }, host) => {
  // An event that does not say how much was cached would give a total that no other page shows.
  const usage =
    total && cached ? pluralize(allTokensOf({ total: Number(total), cached: Number(cached) }), 'token') : 'usage';
  return `${host} reported ${usage}${optional(' on ', model)}`;
};

const quotaPolicyChanged: Sentence = ({ limit_percent, hard_fail, week_partition, use_credits }) => {
  const choices = [
    optional('the limit is ', limit_percent, '%'),
    wordingFor(hard_fail, { true: 'hosts stop at the limit', false: 'hosts are only warned' }),
    wordingFor(week_partition, { 5: 'each day gets a fifth of the week', 7: 'each day gets a seventh of the week' }),
    wordingFor(use_credits, { true: 'hosts may use bought credits', false: 'hosts may not use bought credits' }),
  ];
  return `An admin saved the quota policy${optional(': ', choices.filter(Boolean).join(', '))}`;
};

const turned = (value: string | undefined): string =>
  wordingFor(value, { true: 'turned on', false: 'turned off' }, 'changed');

/** Usage, quota, prices, settings, alerts and the server itself. */
export const FLEET_SENTENCES = {
  'token.usage': usageReported,
  'token.usage_corrected': ({ entries }, host) =>
    `${host} named the model or service tier of ${countOf(entries, 'earlier response')}`,
  'chatgpt.usage': ({ status, error }) =>
    status === 'error'
      ? `The server could not read the quota${optional(': ', error)}`
      : 'The server read the quota from ChatGPT',
  'admin.quota.reset': ({ outcome }) => `An admin ${wordingFor(outcome, RESET_OUTCOMES, 'asked for a quota reset')}`,
  'admin.quota.nudge': ({ reason }) =>
    `An admin asked ChatGPT to email the workspace's owner about the ${reason === 'credits' ? 'credits' : 'usage limit'}`,
  'pricing.refresh': ({ changed }) =>
    `The server read the price feed${changed ? `, and changed ${countOf(changed, 'price')}` : ''}`,
  'admin.price.set': ({ model }) => `An admin set the price of ${model ?? 'a model'}`,
  'admin.price.delete': ({ model }) => `An admin removed their price for ${model ?? 'a model'}`,

  'admin.quota_mode': quotaPolicyChanged,
  'admin.api.state': ({ disabled }) => `An admin ${turned(disabled)} the kill switch`,
  'admin.cdx_silent': ({ silent }) => `An admin ${turned(silent)} "Silent cdx"`,
  'admin.refuse_shared': ({ refuse_shared }) => `An admin ${turned(refuse_shared)} "Access token only, for every host"`,
  'admin.codex_version': ({ locked_version }) =>
    locked_version
      ? `An admin pinned the fleet to Codex ${locked_version}`
      : 'An admin had the fleet follow the latest Codex',
  'admin.prune_policy': ({ inactivity_window_days: days }) =>
    days === '0'
      ? 'An admin chose to keep idle hosts'
      : `An admin chose to remove hosts after ${countOf(days, 'idle day')}`,

  'admin.webhook.add': ({ origin }) => `An admin added a webhook${optional(' at ', origin)}`,
  'admin.webhook.delete': () => 'An admin removed a webhook',
  'alert.sent': ({ event }) => `The server sent ${wordingFor(event, ALERTS, 'an alert')}`,
  'alert.failed': ({ event, error }) =>
    `The server gave up sending ${wordingFor(event, ALERTS, 'an alert')}${optional(': ', error)}`,

  'admin.sign_in': ({ with: means, ip }) =>
    `An admin signed in to the console${wordingFor(means, { link: ' with a link', token: ' with the admin token' })}${optional(' from ', ip)}`,
  'security.rate_limit': ({ bucket, ip }) =>
    `The server began to refuse ${ip ?? 'an address'} for a while, after too many ${bucket === 'auth-fail' ? 'wrong keys' : 'requests'}`,
  'admin.address.add': ({ url }) => `An admin had the server also serve ${url ?? 'another address'}`,
  'admin.address.delete': ({ url }) => `An admin closed ${url ?? 'an address of the server'}`,
  'admin.address.move': ({ to, hosts }) =>
    to
      ? `An admin told ${countOf(hosts, 'host')} to move to ${to}`
      : `An admin called off the move of ${countOf(hosts, 'host')}`,
  'server.import': ({ hosts }) => `An admin imported ${countOf(hosts, 'host')} from the PHP server`,
  'server.restore': () => 'An admin restored the database from a backup',
  'server.rotate_key': () => "An admin replaced the server's encryption key",
} satisfies Partial<Record<AuditAction, Sentence>>;
