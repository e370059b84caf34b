import type { WireTime } from './envelope';

export interface ApiState {
  disabled: boolean;
}

export interface SilentMode {
  silent: boolean;
}

export interface QuotaMode {
  /** Whether reaching the limit blocks a launch, or only warns. */
  hard_fail: boolean;
  limit_percent: number;
  /** Into how many daily allowances the week is split: 0, 5 or 7. */
  week_partition: number;
}

export interface VersionPin {
  locked_version: string | null;
  locked_at: WireTime | null;
}

export interface PrunePolicy {
  inactivity_window_days: number;
}
