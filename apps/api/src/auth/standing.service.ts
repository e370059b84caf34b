import type { FleetStanding, HostStanding, QuotaReading } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { toHostInfo } from '../hosts/host-views';
import type { Host } from '../hosts/host.entity';
import { VersionsService } from '../releases/versions.service';
import { UsageTotalsService } from '../usage/usage-totals.service';
import { toQuotaReading } from '../quota/quota-views';
import { QuotaService } from '../quota/quota.service';

/** What accompanies every answer about the login: versions, policy, and the host's own state and spending. */
@Injectable()
export class StandingService {
  constructor(
    private readonly versions: VersionsService,
    private readonly totals: UsageTotalsService,
    private readonly quota: QuotaService,
  ) {}

  async ofHost(host: Host, baseUrl: string | undefined): Promise<HostStanding & FleetStanding> {
    const fleet = await this.versions.standing(host, baseUrl);
    return {
      host: toHostInfo(host),
      api_calls: host.apiCalls,
      token_usage_month: await this.totals.thisMonthOf(host.id),
      ...fleet,
      quota_hard_fail: fleet.quota_hard_fail && !host.vip,
    };
  }

  async quotaReading(): Promise<QuotaReading> {
    return toQuotaReading(await this.quota.state(), Date.now());
  }

  ofFleet(): Promise<FleetStanding> {
    return this.versions.standing();
  }
}
