import type { FleetStanding } from './auth';
import type { WireTime } from './envelope';
import type { PriceInfo, UsageTotals } from './usage';

export type AdminAccessMode = 'token' | 'mtls' | 'none';

export interface SessionResponse {
  mode: AdminAccessMode;
}

export interface SignInRequest {
  /** The code from a one-time link, or the admin token itself. */
  secret: string;
}

export interface ClientCertificate {
  fingerprint: string;
  subject: string | null;
  issuer: string | null;
}

export interface MtlsStatus extends Partial<ClientCertificate> {
  required: boolean;
  present: boolean;
  enforced: boolean;
}

export interface TopHost {
  host_id: number;
  fqdn: string;
  total: number;
}

export interface OverviewResponse extends FleetStanding {
  mtls: MtlsStatus;
  totals: { hosts: number };
  latest_log_at: WireTime | null;
  last_refresh: string | null;
  has_canonical_auth: boolean;
  seed_required: boolean;
  seed_reasons: 'missing_auth'[];
  tokens: UsageTotals & { top_host: TopHost | null };
  tokens_day: UsageTotals;
  tokens_week: UsageTotals;
  tokens_month: UsageTotals;
  pricing: PriceInfo;
  pricing_day_cost: number;
  pricing_week_cost: number;
  pricing_month_cost: number;
}

export interface AuditLogEntry {
  id: number;
  host_id: number | null;
  action: string;
  /** JSON text. */
  details: string | null;
  created_at: WireTime;
}

export interface AuditLogResponse {
  logs: AuditLogEntry[];
}
