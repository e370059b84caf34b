import type { WireTime } from './envelope';
import type { ServiceState } from './link';
import type { CredentialMode } from './login';
import type { LatestUsage, UsageTotals } from './usage';

export interface HostInfo {
  fqdn: string;
  status: 'active';
  last_refresh: string | null;
  updated_at: WireTime;
  client_version: string | null;
  client_version_override: string | null;
  wrapper_version: string | null;
  api_calls: number;
  allow_roaming_ips: boolean;
  secure: boolean;
  vip: boolean;
  credential_mode: CredentialMode;
  insecure_enabled_until: WireTime | null;
  insecure_grace_until: null;
  insecure_window_minutes: number | null;
  force_ipv4: boolean;
  model_override: string | null;
  reasoning_effort_override: string | null;
  /** The join key that it came with. Such a host cannot change the fleet's login or documents. */
  join_key_id: number | null;
  ephemeral: boolean;
}

export interface HostUserInfo {
  username: string;
  hostname: string | null;
  first_seen: WireTime;
  last_seen: WireTime;
}

export interface RecordHostUserRequest {
  username?: string;
  hostname?: string;
}

export interface ClearedUsersResponse {
  /** How many users the host had. */
  cleared: number;
}

export interface HostUsersResponse {
  users: HostUserInfo[];
}

export interface RegisterHostRequest {
  fqdn: string;
  secure?: boolean;
  vip?: boolean;
  /** Its key works from any IP address. */
  roaming?: boolean;
  /** With false, a name that exists is refused with 409, and its host keeps its key. */
  replace?: boolean;
  /** One of the server's addresses, for the install command. */
  address?: string;
}

export interface InstallerInfo {
  token: string;
  url: string;
  command: string;
  expires_at: WireTime;
}

export interface RegisterHostResponse {
  host: HostRecord & { api_key: string };
  installer: InstallerInfo;
  /** Why the install command may not work. */
  warning?: string;
}

export interface HostRecord extends HostInfo {
  id: number;
  created_at: WireTime;
  /** When it last asked for the login. */
  last_seen_at: WireTime | null;
  ip: string | null;
  /** Set for a temporary host, which is removed at `expires_at` unless it calls again. */
  idle_limit_minutes: number | null;
  expires_at: WireTime | null;
  /** Its `cdx` does not check the server's certificate. */
  skips_tls_checks: boolean;
  /** It runs the PHP server's wrapper, and is not offered `cdx` yet. */
  keeps_old_wrapper: boolean;
  /** The last IP address that its key was refused from, until an admin has decided. */
  refused: Refusal | null;
  /** The server's address as its `cdx` has it, and the one that it has been told to move to. */
  server_url: string | null;
  moving_to: string | null;
  /** Null for a host without the service. */
  service: ServiceState | null;
  /** When the access token ends that it was last given. */
  token_expires_at: WireTime | null;
}

export interface Refusal {
  ip: string;
  at: WireTime;
}

export const IDLE_LIMIT_MINUTES = { least: 30, most: 43_200 };

export interface MovedHostsResponse {
  /** How many hosts are now offered `cdx`. */
  moved: number;
}

/** The answer to every change of a host's settings. */
export interface HostResponse {
  host: HostRecord;
}

export interface ListedHost extends HostRecord {
  /** The digest of the login that this host was last told about. */
  canonical_digest: string | null;
  recent_digests: string[];
  authed: boolean;
  auth_outdated: boolean;
  /** What will not work on the Codex that is pinned for this host, if that is too old to be supported. */
  client_version_override_warning: string | null;
  users: HostUserInfo[];
  token_usage: LatestUsage | null;
  token_usage_month: UsageTotals;
}

/** `open`: insecure, with its window open. `pending`: registered, and never heard from. `old_wrapper`: not offered `cdx` yet. Only `ephemeral` finds ephemeral hosts. `token_ending`: its service is not online, and its token is about to end or has. */
export type HostFilter =
  | 'insecure'
  | 'open'
  | 'shared'
  | 'pending'
  | 'vip'
  | 'old_wrapper'
  | 'refused'
  | 'ephemeral'
  | 'online'
  | 'token_ending';

/** `all_tokens` counts cached input, which `tokens` leaves out. */
export type HostSort = 'name' | 'last_seen' | 'codex' | 'tokens' | 'all_tokens' | 'cost';

export interface ListedHostResponse {
  host: ListedHost;
}

export interface ListHostsResponse {
  hosts: ListedHost[];
  /** Of all pages. */
  total: number;
}

export interface InsecureHostsResponse {
  count: number;
  active: number;
  hosts: { id: number; fqdn: string; active: boolean; insecure_enabled_until: WireTime | null; secure: false }[];
}
