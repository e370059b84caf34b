import type { HostInfo, HostRecord, HostUserInfo } from '@codex-fleet/contracts';
import { MINUTE, wireTime } from '@codex-fleet/util/time';
import type { HostUser } from './host-user.entity';
import { type Host, modeOf } from './host.entity';
import { serviceStateOf } from './presence';

export const toHostInfo = (host: Host): HostInfo => ({
  fqdn: host.fqdn,
  status: 'active',
  last_refresh: host.lastRefresh,
  updated_at: wireTime(host.updatedAt),
  client_version: host.clientVersion,
  client_version_override: host.clientVersionOverride,
  wrapper_version: host.wrapperVersion,
  api_calls: host.apiCalls,
  allow_roaming_ips: host.allowRoamingIps,
  secure: host.secure,
  vip: host.vip,
  credential_mode: modeOf(host),
  insecure_enabled_until: wireTime(host.insecureEnabledUntil),
  insecure_grace_until: null,
  insecure_window_minutes: host.insecureWindowMinutes,
  force_ipv4: host.forceIpv4,
  model_override: host.modelOverride,
  reasoning_effort_override: host.reasoningEffortOverride,
  join_key_id: host.joinKeyId,
  ephemeral: host.ephemeral,
});

export const toHostRecord = (host: Host): HostRecord => ({
  id: host.id,
  ...toHostInfo(host),
  ip: host.ip,
  created_at: wireTime(host.createdAt),
  last_seen_at: wireTime(host.lastSeenAt),
  idle_limit_minutes: host.idleLimitMinutes,
  expires_at: wireTime(host.idleLimitMinutes && host.updatedAt + host.idleLimitMinutes * MINUTE),
  skips_tls_checks: host.skipsTlsChecks,
  keeps_old_wrapper: host.keepsOldWrapper,
  refused: host.refusedIp && host.refusedAt ? { ip: host.refusedIp, at: wireTime(host.refusedAt) } : null,
  server_url: host.serverUrl,
  moving_to: host.movingTo === host.serverUrl ? null : host.movingTo,
  service: serviceStateOf(host, Date.now()),
  token_expires_at: wireTime(host.tokenExpiresAt),
});

export const toHostUserInfo = (user: HostUser): HostUserInfo => ({
  username: user.username,
  hostname: user.hostname,
  first_seen: wireTime(user.firstSeen),
  last_seen: wireTime(user.lastSeen),
});
