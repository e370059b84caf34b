import type { FleetStatus } from './auth';
import type { WireTime } from './envelope';
import type { HostFilter, HostRecord } from './hosts';
import type { QuotaConcern, QuotaSnapshot } from './quota';
import type { PriceInfo, UsageTotals } from './usage';

export type AdminAccessMode = 'token' | 'mtls' | 'none';

export interface SessionResponse {
  mode: AdminAccessMode;
  /** CONSOLE_BANNER. */
  banner: string | null;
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

export interface OverviewResponse extends FleetStatus {
  mtls: MtlsStatus;
  /** Without the ephemeral ones. */
  totals: { hosts: number };
  /** How many hosts each filter of the host list finds. */
  host_counts: Record<HostFilter, number>;
  /** The 10 hosts that were last refused for their IP address. */
  refused_hosts: HostRecord[];
  /** Of the hosts that `token_ending` finds, the 10 whose tokens end last. */
  token_ending_hosts: HostRecord[];
  /** For each added address that is not served, why, and for each that was closed, whom that has cut off. */
  address_problems: string[];
  /** Models with usage that has no cost. Null stands for entries that name none. */
  unpriced_models: (string | null)[];
  /** The entries that name no model, and so are priced by a guess, as `pricing.model`. */
  guessed: { all_time: UsageTotals; last_30_days: UsageTotals };
  latest_log_at: WireTime | null;
  last_refresh: string | null;
  avg_refresh_age_days: number | null;
  has_canonical_auth: boolean;
  seed_required: boolean;
  seed_reasons: 'missing_auth'[];
  tokens: UsageTotals & { top_host: TopHost | null };
  tokens_day: UsageTotals;
  tokens_week: UsageTotals;
  /** The start of the weekly quota window, or else of the last 7 UTC days. */
  tokens_week_since: WireTime;
  tokens_month: UsageTotals;
  pricing: PriceInfo;
  pricing_day_cost: number;
  pricing_week_cost: number;
  pricing_month_cost: number;
  subscription_plans: { currency: string; plus_cost: number; pro_cost: number };
  chatgpt_usage: QuotaSnapshot;
  quota_concerns: QuotaConcern[];
  chatgpt_cached: boolean;
  chatgpt_next_eligible_at: WireTime;
  inactivity_window_days: number;
  client_version_lock: string | null;
  client_version_lock_updated_at: WireTime | null;
  /** What will not work on the pinned Codex, if that is too old to be supported. */
  client_version_lock_warning: string | null;
}

export interface AuditLogEntry {
  id: number;
  host_id: number | null;
  /** Null once the host is removed. */
  host_fqdn?: string | null;
  /** In a log imported from the PHP server it can be any text. */
  action: string;
  /** JSON text. */
  details: string | null;
  created_at: WireTime;
}

export interface AuditLogResponse {
  logs: AuditLogEntry[];
}

export interface HealthResponse {
  alive: true;
}

export interface ReadyResponse {
  ready: true;
}

export interface SignOutResponse {
  signed_out: true;
}
