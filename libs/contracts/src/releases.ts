import type { WireTime } from './envelope';

export interface FleetPolicy {
  quota_hard_fail: boolean;
  quota_limit_percent: number;
  quota_week_partition: number;
  cdx_silent: boolean;
}

export interface Versions extends FleetPolicy {
  client_version: string | null;
  client_version_checked_at: WireTime | null;
  client_version_source: 'github' | 'cache' | 'cache_stale' | 'locked' | 'unknown';
  wrapper_version: string;
  wrapper_sha256: string;
  wrapper_url: string;
  reported_client_version: string | null;
  runner_enabled: boolean;
  runner_state: 'ok' | 'fail' | null;
  runner_last_ok: WireTime | null;
  runner_last_fail: WireTime | null;
  runner_last_check: WireTime | null;
  installation_id: string;
}

export interface WrapperInfo {
  version: string;
  sha256: string;
  size_bytes: number;
  updated_at: WireTime;
  url: string;
}

/** What the server bakes into one host's `cdx`. */
export interface WrapperSettings {
  baseUrl: string;
  apiKey: string;
  fqdn: string;
  installationId: string;
}
