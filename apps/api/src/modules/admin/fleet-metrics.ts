import type { LoginState } from '@codex-fleet/contracts';
import { SECOND } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { Gauge, Registry } from 'prom-client';
import { outageIn } from '../../platform/database/outage';
import { HostsService } from '../hosts/hosts.service';
import { PolicyService } from '../policy/policy.service';
import { quotaVerdicts } from '../quota/quota-findings';
import { QuotaService } from '../quota/quota.service';
import { runningWindows } from '../quota/reading';
import { LoginProvider } from '../runner/login-provider';
import { UsageTotalsService } from '../usage/usage-totals.service';

const LOGIN_STATES: LoginState[] = ['missing', 'ok', 'refreshing', 'trouble', 'interrupted', 'unconfirmed', 'dead'];
/** These add up to the total. */
const TOKEN_KINDS = ['input', 'cached', 'output'] as const;

type Series = [labels: Record<string, string | number>, value: number][];

/** What every server reads from the database, and so reports alike. No label holds anything that a user wrote. */
@Injectable()
export class FleetMetrics {
  constructor(
    private readonly hosts: HostsService,
    private readonly logins: LoginProvider,
    private readonly quota: QuotaService,
    private readonly policy: PolicyService,
    private readonly totals: UsageTotalsService,
  ) {}

  /** A new registry each time, so that what is no longer known is no longer reported. */
  async read(): Promise<Registry> {
    const registry = new Registry();
    const gauge = (name: string, help: string, series: Series) => {
      const labelNames = Object.keys(series[0]?.[0] ?? {});
      const metric = new Gauge({ name: `codex_fleet_${name}`, help, labelNames, registers: [] });
      for (const [labels, value] of series) metric.set(labels, value);
      if (series.length > 0) registry.registerMetric(metric);
    };
    const fleet = await this.facts();
    gauge('database_up', 'Whether the database answers', [[{}, Number(fleet !== undefined)]]);
    if (!fleet) return registry;

    const [hosts, online, shared, { login, health }, quota, usage, policy] = fleet;
    const { latest } = quota;
    const verdicts = quotaVerdicts(quota, policy, Date.now());
    const balance = Number(latest?.credits.credit_balance ?? NaN);
    const windows = runningWindows(latest, Date.now());
    const expiry = login?.expiresAt ?? null;
    gauge('hosts', 'Registered hosts', [[{}, hosts]]);
    gauge('online_hosts', 'Hosts whose service is connected', [[{}, online]]);
    gauge('shared_hosts', 'Hosts that are given the refresh token', [[{}, shared]]);
    gauge(
      'login_state',
      "1 for the login's state",
      LOGIN_STATES.map((state) => [{ state }, Number(state === health.state)]),
    );
    gauge(
      'login_expiry_timestamp_seconds',
      'When the access token expires',
      expiry === null ? [] : [[{}, expiry / SECOND]],
    );
    gauge(
      'quota_used_percent',
      'Of each running window',
      windows.map(({ seconds, usedPercent }) => [{ window_seconds: seconds }, usedPercent]),
    );
    gauge(
      'quota_model_used_percent',
      "Of each running window of a model's own allowance",
      (latest?.models ?? []).flatMap((own): Series =>
        runningWindows(own, Date.now()).map(({ seconds, usedPercent }) => [
          { model: own.model, window_seconds: seconds },
          usedPercent,
        ]),
      ),
    );
    gauge(
      'quota_spend_used_percent',
      'Of the monthly spend limit',
      (verdicts[0]?.bars ?? []).filter(({ kind }) => kind === 'month').map(({ percent }) => [{}, percent]),
    );
    gauge('quota_credit_balance', 'Bought credits that are left', Number.isFinite(balance) ? [[{}, balance]] : []);
    gauge(
      'quota_refusing',
      'Whether the policy stops a host that is no VIP. An empty model is the plan.',
      verdicts.map(({ model = '', action }) => [{ model }, Number(action === 'deny')]),
    );
    gauge(
      'tokens',
      'All that hosts have reported',
      TOKEN_KINDS.map((kind) => [{ kind }, usage[kind]]),
    );
    gauge('cost', 'Of those tokens, in PRICING_CURRENCY', [[{}, usage.cost]]);
    return registry;
  }

  /** Undefined during an outage, which is when the other metrics matter most. */
  private async facts() {
    try {
      return await Promise.all([
        this.hosts.count(),
        this.hosts.count('online'),
        this.hosts.count('shared'),
        this.logins.peek(),
        this.quota.known(),
        this.totals.ofFleetSince(0),
        this.policy.get(),
      ]);
    } catch (error) {
      if (outageIn(error)) return undefined;
      throw error;
    }
  }
}
