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
  /** Whether bought credits may pay once the plan is used up. Until it is set: yes, unless `hard_fail` was saved as true. */
  use_credits: boolean;
}

export interface VersionPin {
  locked_version: string | null;
  locked_at: WireTime | null;
}

export interface PrunePolicy {
  inactivity_window_days: number;
}
