import { oldCodexWarning } from '@codex-fleet/codex';
import type { ClientCertificate, OverviewResponse } from '@codex-fleet/contracts';
import { recordOf } from '@codex-fleet/util/collections';
import { DAY, firstDayOfMonth, utcDay, wireTime } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { AuditService } from '../../platform/audit/audit.service';
import { Config } from '../../platform/config/config';
import { AddressesService } from '../addresses/addresses.service';
import { HostActivityService } from '../hosts/host-activity.service';
import { HOST_FILTERS } from '../hosts/host-filters';
import { toHostRecord } from '../hosts/host-views';
import { HostsService } from '../hosts/hosts.service';
import { PolicyService } from '../policy/policy.service';
import { PricingService } from '../pricing/pricing.service';
import { quotaConcerns } from '../quota/quota-findings';
import { toQuotaSnapshot } from '../quota/quota-views';
import { QuotaService } from '../quota/quota.service';
import { startOf, type Window } from '../quota/reading';
import { VersionsService } from '../releases/versions.service';
import { UsageTotalsService } from '../usage/usage-totals.service';
import { LoginVault } from '../vault/login-vault';

/** The quota's own week while that is known, else the last 7 UTC days. */
function startOfWeek(window: Window | null | undefined, now: number): number {
  const isThisWeek = window && window.resetsAt > now && window.resetsAt - startOf(window) === 7 * DAY;
  return isThisWeek ? startOf(window) : Date.parse(utcDay(now - 6 * DAY));
}

@Injectable()
export class OverviewService {
  constructor(
    private readonly config: Config,
    private readonly hosts: HostsService,
    private readonly addresses: AddressesService,
    private readonly activity: HostActivityService,
    private readonly vault: LoginVault,
    private readonly versions: VersionsService,
    private readonly policy: PolicyService,
    private readonly quota: QuotaService,
    private readonly totals: UsageTotalsService,
    private readonly pricing: PricingService,
    private readonly audit: AuditService,
  ) {}

  async overview(certificate: ClientCertificate | undefined): Promise<OverviewResponse> {
    const now = Date.now();
    const [quota, policy, login] = await Promise.all([this.quota.state(), this.policy.get(), this.vault.current()]);
    const snapshot = toQuotaSnapshot(quota, now);
    const required = this.config.adminAccessMode === 'mtls';

    return {
      ...(await this.versions.status()),
      ...(await this.spending(now, startOfWeek(quota.latest?.long, now))),
      mtls: { required, enforced: required, present: certificate !== undefined, ...certificate },
      totals: { hosts: await this.hosts.count() },
      host_counts: await this.hostCounts(),
      refused_hosts: (await this.hosts.latest('refused', 'refusedAt')).map(toHostRecord),
      token_ending_hosts: (await this.hosts.latest('token_ending', 'tokenExpiresAt')).map(toHostRecord),
      address_problems: await this.addresses.problems(),
      unpriced_models: await this.totals.unpricedModels(),
      guessed: {
        all_time: await this.totals.guessedSince(''),
        last_30_days: await this.totals.guessedSince(utcDay(now - 29 * DAY)),
      },
      latest_log_at: (await this.audit.recent(1))[0]?.created_at ?? null,
      last_refresh: login?.lastRefresh ?? null,
      avg_refresh_age_days: await this.activity.averageLoginAgeDays(),
      has_canonical_auth: login !== undefined,
      seed_required: login === undefined,
      seed_reasons: login ? [] : ['missing_auth'],
      chatgpt_usage: snapshot,
      quota_concerns: quotaConcerns(quota, policy, now),
      chatgpt_cached: true,
      chatgpt_next_eligible_at: snapshot.next_eligible_at,
      inactivity_window_days: policy.inactivity_window_days,
      client_version_lock: policy.locked_version,
      client_version_lock_updated_at: policy.locked_at,
      client_version_lock_warning: oldCodexWarning(policy.locked_version) ?? null,
    };
  }

  private async hostCounts(): Promise<OverviewResponse['host_counts']> {
    const counts = await Promise.all(HOST_FILTERS.map((filter) => this.hosts.count(filter)));
    return recordOf(HOST_FILTERS, (filter) => counts[HOST_FILTERS.indexOf(filter)] ?? 0);
  }

  private async spending(now: number, weekStart: number) {
    const [allTime, day, week, month, top_host, prices] = await Promise.all([
      this.totals.ofFleetSince(0),
      this.totals.ofFleetSince(Date.parse(utcDay(now))),
      this.totals.ofFleetSince(weekStart),
      this.totals.ofFleetSince(Date.parse(firstDayOfMonth(now))),
      this.totals.topHost(),
      this.pricing.book(),
    ]);
    const { CHATGPT_PLUS_PLAN_COST: plus_cost, CHATGPT_PRO_PLAN_COST: pro_cost } = this.config.env;
    return {
      tokens: { ...allTime, top_host },
      tokens_day: day,
      tokens_week: week,
      tokens_week_since: wireTime(weekStart),
      tokens_month: month,
      pricing: prices.defaultPrice(),
      pricing_day_cost: day.cost,
      pricing_week_cost: week.cost,
      pricing_month_cost: month.cost,
      subscription_plans: { currency: prices.currency, plus_cost, pro_cost },
    };
  }
}
