import type { WireTime } from './envelope';

export interface RunnerTelemetry {
  runner_state: 'ok' | 'fail' | null;
  runner_last_ok: WireTime | null;
  runner_last_fail: WireTime | null;
  runner_last_check: WireTime | null;
}

export interface RunnerLogEntry {
  id: number;
  created_at: WireTime;
  details: Record<string, unknown>;
  status: string | null;
  reason: string | null;
  digest: string | null;
  last_refresh: string | null;
  /** A check is made for the fleet, never for one host. */
  host: null;
}

export interface RunnerStatusResponse extends RunnerTelemetry {
  enabled: boolean;
  mode: 'embedded' | 'remote' | 'off';
  runner_url: string | null;
  base_url: string;
  timeout_seconds: number;
  boot_id: string | null;
  /** This and the next three are older names for the `runner_*` fields. */
  state: RunnerTelemetry['runner_state'];
  last_ok: WireTime | null;
  last_failure: WireTime | null;
  last_daily_check: WireTime | null;
  counts: { validations_24h: number; runner_store_24h: number };
  latest_validation: RunnerLogEntry | null;
  latest_runner_store: RunnerLogEntry | null;
}

export interface RunnerRunResponse extends RunnerTelemetry {
  applied: boolean;
  /** Why the run failed, if it did. */
  reason: string | null;
  canonical_digest: string | null;
  canonical_last_refresh: string | null;
  runner_boot_id: string | null;
}
