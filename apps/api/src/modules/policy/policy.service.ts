import type { FleetPolicy, PolicyChange, QuotaMode, SharedHostsPolicy, VersionPin } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { AuditService } from '../../platform/audit/audit.service';
import { Config } from '../../platform/config/config';
import { Database } from '../../platform/database/database';
import { SettingsService } from '../../platform/settings/settings.service';

export interface Policy extends QuotaMode, SharedHostsPolicy, VersionPin {
  disabled: boolean;
  /** When the kill switch was last turned off. */
  resumed_at: number;
  silent: boolean;
  inactivity_window_days: number;
}

export const toFleetPolicy = (policy: Policy): FleetPolicy => ({
  quota_hard_fail: policy.hard_fail,
  quota_limit_percent: policy.limit_percent,
  quota_week_partition: policy.week_partition,
  quota_use_credits: policy.use_credits,
  cdx_silent: policy.silent,
});

/** Holds only what an admin has set, so that a default can still come from the environment. */
export const CHOSEN_POLICY = { name: 'policy', fallback: {} as Partial<Policy> };

@Injectable()
export class PolicyService {
  private readonly defaults: Omit<Policy, 'use_credits'>;

  constructor(
    config: Config,
    private readonly database: Database,
    private readonly settings: SettingsService,
    private readonly audit: AuditService,
  ) {
    this.defaults = {
      disabled: false,
      resumed_at: 0,
      silent: false,
      refuse_shared: false,
      hard_fail: true,
      limit_percent: 100,
      week_partition: 0,
      locked_version: null,
      locked_at: null,
      inactivity_window_days: config.env.INACTIVITY_WINDOW_DAYS,
    };
  }

  async get(): Promise<Policy> {
    return this.withDefaults(await this.settings.get(CHOSEN_POLICY));
  }

  /** Fields that are undefined keep their value. The change is logged as `admin.<action>`. */
  async change(action: PolicyChange, changes: Partial<Policy>): Promise<Policy> {
    const given = Object.fromEntries(Object.entries<unknown>(changes).filter(([, value]) => value !== undefined));
    const chosen = await this.database.write((tx) => {
      this.audit.record(tx, `admin.${action}`, null, changes);
      return this.settings.update(tx, CHOSEN_POLICY, (saved) => ({
        ...saved,
        ...given,
        ...(saved.disabled && changes.disabled === false && { resumed_at: Date.now() }),
      }));
    });
    return this.withDefaults(chosen);
  }

  /** An admin who saved a hard limit, and said nothing of credits, meant Codex to stop there. */
  private withDefaults(chosen: Partial<Policy>): Policy {
    return { use_credits: chosen.hard_fail !== true, ...this.defaults, ...chosen };
  }
}
