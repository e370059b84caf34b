import type { WireTime } from './envelope';
import type { HostInfo } from './hosts';
import type { FleetPolicy, Versions } from './releases';
import type { UsageTotals } from './usage';

/** A whole auth.json. Fields that we do not know are kept. */
export type AuthDocument = Record<string, unknown>;

export interface ClientIdentity {
  client_version?: string;
  wrapper_version?: string;
  installation_id?: string;
}

export interface RetrieveAuthRequest extends ClientIdentity {
  command?: 'retrieve';
  last_refresh: string;
  digest: string;
}

export interface StoreAuthRequest extends ClientIdentity {
  command: 'store';
  auth: AuthDocument;
}

export type RetrieveStatus = 'missing' | 'valid' | 'upload_required' | 'outdated';
export type StoreStatus = 'updated' | 'unchanged' | 'outdated';

export interface AuthOutcome {
  status: RetrieveStatus | StoreStatus;
  canonical_last_refresh: string | null;
  canonical_digest: string | null;
  auth?: AuthDocument;
  action?: 'store';
  runner_applied?: boolean;
}

export interface QuotaWindow {
  used_percent: number | null;
  limit_seconds: number | null;
  reset_after_seconds: number | null;
  reset_at: string | null;
}

export interface QuotaReading {
  status: 'ok' | 'error';
  plan_type: string | null;
  rate_allowed: boolean | null;
  rate_limit_reached: boolean | null;
  fetched_at: WireTime;
  next_eligible_at: WireTime;
  primary_window: QuotaWindow;
  secondary_window: QuotaWindow;
  daily_used_percent: number | null;
  daily_baseline_at: WireTime | null;
}

export interface HostStanding {
  host: HostInfo;
  api_calls: number;
  token_usage_month: UsageTotals;
}

export interface FleetStanding extends FleetPolicy {
  versions: Versions;
}

export interface AuthResponse extends AuthOutcome, HostStanding, FleetStanding {
  chatgpt_usage: QuotaReading;
}

export interface UploadAuthResponse extends AuthOutcome, Partial<HostStanding>, FleetStanding {
  status: StoreStatus;
}
