import type { HostInfo, HostRecord } from './hosts';
import type { QuotaReading } from './quota';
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

export interface HostStatus {
  host: HostInfo;
  api_calls: number;
  token_usage_month: UsageTotals;
}

export interface FleetStatus extends FleetPolicy {
  versions: Versions;
}

export interface AuthResponse extends AuthOutcome, HostStatus, FleetStatus {
  chatgpt_usage: QuotaReading;
}

export interface UploadAuthResponse extends AuthOutcome, Partial<HostStatus>, FleetStatus {
  status: StoreStatus;
  /** What the admin must know about this upload. */
  warning: string | null;
}

export interface HostAuthResponse {
  host: HostRecord;
  canonical_last_refresh: string | null;
  canonical_digest: string | null;
  recent_digests: string[];
  auth: AuthDocument | null;
  api_calls: number;
}

export interface UploadAuthRequest {
  /** An auth.json, or its text. */
  auth: AuthDocument | string;
  host_id?: number;
}

/** The names that these two were released under, which the OpenAPI document keeps. */
export type FleetStanding = FleetStatus;
export type HostStanding = HostStatus;
