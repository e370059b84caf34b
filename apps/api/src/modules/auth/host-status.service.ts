import {
  type FleetStatus,
  hasCredits,
  type HostStatus,
  judgeQuota,
  type QuotaReading,
  toQuotaPolicy,
} from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { toHostInfo } from '../hosts/host-views';
import type { Host } from '../hosts/host.entity';
import { toQuotaReading } from '../quota/quota-views';
import { QuotaService } from '../quota/quota.service';
import { VersionsService } from '../releases/versions.service';
import { spenderIdOf } from '../usage/spenders';
import { UsageTotalsService } from '../usage/usage-totals.service';

/** What accompanies every answer about the login: versions, policy, and the host's own state and spending. */
@Injectable()
export class HostStatusService {
  constructor(
    private readonly versions: VersionsService,
    private readonly totals: UsageTotalsService,
    private readonly quota: QuotaService,
  ) {}

  async ofHost(host: Host, baseUrl: string | undefined): Promise<HostStatus & FleetStatus> {
    const fleet = await this.versions.status(host, baseUrl);
    return {
      host: toHostInfo(host),
      api_calls: host.apiCalls,
      token_usage_month: await this.totals.thisMonthOf(spenderIdOf(host)),
      ...fleet,
      quota_hard_fail: fleet.quota_hard_fail && !host.vip && !(await this.doCreditsPay(fleet)),
    };
  }

  async quotaReading(): Promise<QuotaReading> {
    return toQuotaReading(await this.quota.state(), Date.now());
  }

  ofFleet(): Promise<FleetStatus> {
    return this.versions.status();
  }

  /** Older wrappers know nothing of credits, so they are told to only warn. Later ones read the flag in `versions`. */
  private async doCreditsPay(fleet: FleetStatus): Promise<boolean> {
    const [state, now] = [await this.quota.known(), Date.now()];
    if (!fleet.quota_use_credits || !hasCredits(state.latest?.credits ?? {})) return false;
    const { findings } = judgeQuota(toQuotaReading(state, now), toQuotaPolicy(fleet), now);
    return findings.some(({ level }) => level === 'credits');
  }
}
