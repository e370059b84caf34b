import type { ClientCertificate, OverviewResponse } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { AuditService } from '../audit/audit.service';
import { LoginVault } from '../auth/login-vault';
import { DAY, firstDayOfMonth, utcDay } from '../common/time';
import { Config } from '../config/config';
import { HostsService } from '../hosts/hosts.service';
import { PricingService } from '../pricing/pricing.service';
import { VersionsService } from '../releases/versions.service';
import { UsageTotalsService } from '../usage/usage-totals.service';

@Injectable()
export class OverviewService {
  constructor(
    private readonly config: Config,
    private readonly hosts: HostsService,
    private readonly vault: LoginVault,
    private readonly versions: VersionsService,
    private readonly totals: UsageTotalsService,
    private readonly pricing: PricingService,
    private readonly audit: AuditService,
  ) {}

  async overview(certificate: ClientCertificate | undefined): Promise<OverviewResponse> {
    const now = Date.now();
    const [standing, hosts, login, [latestLog], allTime, topHost, day, week, month] = await Promise.all([
      this.versions.standing(),
      this.hosts.count(),
      this.vault.current(),
      this.audit.recent(1),
      this.totals.ofFleet(),
      this.totals.topHost(),
      this.totals.ofFleet(utcDay(now)),
      this.totals.ofFleet(utcDay(now - 6 * DAY)),
      this.totals.ofFleet(firstDayOfMonth(now)),
    ]);
    const required = this.config.adminAccessMode === 'mtls';

    return {
      ...standing,
      mtls: { required, enforced: required, present: certificate !== undefined, ...certificate },
      totals: { hosts },
      latest_log_at: latestLog?.created_at ?? null,
      last_refresh: login?.lastRefresh ?? null,
      has_canonical_auth: login !== undefined,
      seed_required: login === undefined,
      seed_reasons: login ? [] : ['missing_auth'],
      tokens: { ...allTime, top_host: topHost },
      tokens_day: day,
      tokens_week: week,
      tokens_month: month,
      pricing: this.pricing.defaultPrice(),
      pricing_day_cost: day.cost,
      pricing_week_cost: week.cost,
      pricing_month_cost: month.cost,
    };
  }
}
