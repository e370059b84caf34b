import type { AuditAction } from '@codex-fleet/contracts';
import { countOf, optional, type Sentence, wordingFor } from './sentence';

/** How a host was added, changed, let in and removed. */
export const HOST_SENTENCES = {
  register: ({ result }, host) => (result === 'rotated' ? `An admin gave ${host} a new key` : `An admin added ${host}`),
  'admin.install_token.create': (_, host) => `An admin got an install command for ${host}`,
  'install.token.consume': ({ ip }, host) => `${host} ran its install command${optional(' from ', ip)}`,
  'admin.join_key.create': ({ name }) => `An admin made ${name ? `the join key ${name}` : 'a join key'}`,
  'admin.join_key.revoke': ({ name }) => `An admin revoked ${name ? `the join key ${name}` : 'a join key'}`,
  'host.join': ({ join_key, ip }, host) =>
    `${host} joined the fleet${optional(' from ', ip)}${optional(', with the key ', join_key)}`,
  'host.user': ({ username }, host) => `${username ? `The user ${username}` : 'A user'} ran cdx on ${host}`,
  'host.brokered': (_, host) => `The server began to give ${host} the access token only`,
  'host.delete': ({ reason }, host) =>
    reason ? `An import removed ${host}, which the old server no longer has` : `${host} left the fleet`,
  'host.pruned': ({ reason }, host) =>
    `The server removed ${host}${wordingFor(reason, { unprovisioned: ', because nobody ran its install command', inactive: ', because it was idle for too long' })}`,

  'auth.bind_ip': ({ ip }, host) => `The server tied the key of ${host} to ${ip ?? 'its address'}`,
  'auth.roaming_ip': ({ ip, previous_ip }, host) =>
    `${host} moved${optional(' from ', previous_ip)} to ${ip ?? 'another address'}`,
  'auth.moved_ip': ({ ip }, host) =>
    `${host} followed the server to its new address${optional(', and now calls from ', ip)}`,
  'auth.ip_denied': ({ ip, previous_ip }, host) =>
    `The server refused the key of ${host} from ${ip ?? 'another address'}${optional(', because it works only from ', previous_ip)}`,
  'auth.runner_ip_bypass': ({ ip }, host) => `The runner used the key of ${host}${optional(' from ', ip)}`,
  'auth.insecure.initial_window': ({ minutes }, host) =>
    `The server allowed ${host} for ${countOf(minutes, 'minute')}, to install cdx`,
  'auth.insecure.denied': (_, host) => `The server refused ${host}, because no admin has allowed it access`,

  'admin.host.insecure_enable': ({ minutes }, host) => `An admin allowed ${host} for ${countOf(minutes, 'minute')}`,
  'admin.host.insecure_disable': (_, host) => `An admin ended access for ${host}`,
  'admin.host.secure': ({ secure }, host) =>
    wordingFor(
      secure,
      { true: `An admin made ${host} a trusted host`, false: `An admin made ${host} a time-limited host` },
      `An admin changed whether ${host} is trusted`,
    ),
  'admin.host.vip': ({ vip }, host) =>
    wordingFor(
      vip,
      { true: `An admin exempted ${host} from the quota limit`, false: `An admin put ${host} under the quota limit` },
      `An admin changed whether the quota limit stops ${host}`,
    ),
  'admin.host.roaming': ({ allow }, host) =>
    wordingFor(
      allow,
      { true: `An admin let ${host} connect from any address`, false: `An admin tied ${host} to one address` },
      `An admin changed where ${host} may connect from`,
    ),
  'admin.host.address': ({ ip }, host) => `An admin allowed ${host} to connect from ${ip ?? 'another address'}`,
  'admin.host.dismiss_refusal': (_, host) => `An admin kept ${host} tied to its address`,
  'admin.host.rename': ({ fqdn, previous_fqdn }, host) =>
    `An admin renamed ${previous_fqdn ?? host}${optional(' to ', fqdn)}`,
  'admin.host.ipv4': ({ force }, host) =>
    `An admin ${wordingFor(force, { true: 'turned on', false: 'turned off' }, 'changed')} "IPv4 only" for ${host}`,
  'admin.host.credential_mode': ({ mode }, host) =>
    `An admin chose to give ${host} ${mode === 'shared' ? 'the whole login' : 'the access token only'}`,
  'admin.host.model': ({ model, effort }, host) =>
    `An admin set the model of ${host} to ${model ?? "the fleet's"}${optional(', with ', effort, ' effort')}`,
  'admin.host.codex_version': ({ selection }, host) =>
    selection && selection !== 'global'
      ? `An admin pinned ${host} to Codex ${selection}`
      : `An admin had ${host} follow the fleet's Codex version`,
  'admin.host.idle_limit': ({ minutes }, host) =>
    minutes
      ? `An admin set ${host} to be removed after ${countOf(minutes, 'idle minute')}`
      : `An admin turned off "Temporary" for ${host}`,
  'admin.host.tls_checks': ({ skip }, host) =>
    `An admin ${wordingFor(skip, { true: 'turned off', false: 'turned on' }, 'changed')} the certificate check for ${host}`,
  'admin.host.old_wrapper': ({ keep }, host) =>
    wordingFor(keep, { true: `An admin kept ${host} on its old wrapper` }, `An admin moved ${host} to cdx`),
  'admin.host.clear': (_, host) => `An admin reset the login status of ${host}`,
  'admin.host.clear_users': (_, host) => `An admin cleared the list of users of ${host}`,
  'admin.host.delete': (_, host) => `An admin removed ${host}`,
} satisfies Partial<Record<AuditAction, Sentence>>;
