import type { WireTime } from './envelope';
import type { RunnerTelemetry } from './runner';

export interface FleetPolicy {
  quota_hard_fail: boolean;
  quota_limit_percent: number;
  quota_week_partition: number;
  quota_use_credits: boolean;
  cdx_silent: boolean;
}

export interface Versions extends FleetPolicy, RunnerTelemetry {
  client_version: string | null;
  client_version_checked_at: WireTime | null;
  client_version_source: 'github' | 'cache' | 'cache_stale' | 'locked' | 'unknown';
  /** For a host that keeps the old wrapper, its own version. The hash and the URL are then empty. */
  wrapper_version: string;
  wrapper_sha256: string;
  wrapper_url: string;
  reported_client_version: string | null;
  runner_enabled: boolean;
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
  forceIpv4: boolean;
  skipsTlsChecks?: true;
  /** The certificate of the fleet's own authority, in PEM. */
  authority?: string;
  /** No other authority is trusted. */
  isPinned?: true;
  isEphemeral?: true;
  modelOverride: string | null;
  reasoningEffortOverride: string | null;
}

export interface VersionCheckResponse {
  available_client: {
    version: string | null;
    updated_at: WireTime | null;
    source: Versions['client_version_source'];
    /** Why GitHub gave no answer, if it did not. */
    error: string | null;
  };
  versions: Versions;
}
