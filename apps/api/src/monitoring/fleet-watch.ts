import { nameOfWindow } from '@codex-fleet/contracts';
import { wireTime } from '@codex-fleet/service/time';
import { Injectable } from '@nestjs/common';
import { AlertsService, type Trouble } from '../alerts/alerts.service';
import { Database } from '../database/database';
import { EVERY_TICK, JobsService } from '../jobs/jobs.service';
import { PolicyService } from '../policy/policy.service';
import { QuotaService } from '../quota/quota.service';
import { runningWindows } from '../quota/reading';
import { LoginSupply } from '../runner/login-supply';

type Finding = Omit<Trouble, 'subject'>;

/** Raises the alerts that are about a state, which the clock or a setting can bring about as well as an event. */
@Injectable()
export class FleetWatch {
  constructor(
    private readonly database: Database,
    private readonly supply: LoginSupply,
    private readonly quota: QuotaService,
    private readonly policy: PolicyService,
    private readonly alerts: AlertsService,
    jobs: JobsService,
  ) {
    jobs.define({ name: 'watch', interval: EVERY_TICK, run: () => this.look() });
  }

  private async look(): Promise<void> {
    const subjects = { login: await this.aboutTheLogin(), quota: await this.aboutTheQuota() };
    await this.database.write(async (tx) => {
      for (const [subject, findings] of Object.entries(subjects)) {
        await this.alerts.settle(
          tx,
          subject,
          findings.map(({ occasion }) => occasion),
        );
        for (const finding of findings) await this.alerts.raise(tx, { subject, ...finding });
      }
    });
  }

  private async aboutTheLogin(): Promise<Finding[]> {
    const { login, health } = await this.supply.peek();
    if (!login || health.state !== 'dead') return [];
    const details = { expires_at: health.expires_at };
    return [{ event: 'login.dead', occasion: login.digest, message: String(health.message), details }];
  }

  private async aboutTheQuota(): Promise<Finding[]> {
    const [{ latest }, { limit_percent, hard_fail }] = [await this.quota.known(), await this.policy.get()];
    const effect = hard_fail ? 'Only VIP hosts can start Codex' : 'Hosts are warned';
    return runningWindows(latest, Date.now())
      .filter(({ usedPercent }) => usedPercent >= limit_percent)
      .map((window) => ({
        event: 'quota.limit',
        occasion: String(window.seconds),
        message: `The quota for ${nameOfWindow(window.seconds)} is at ${window.usedPercent}%, and the limit is ${limit_percent}%. ${effect} until ${wireTime(window.resetsAt)}.`,
        details: {
          used_percent: window.usedPercent,
          limit_percent,
          limit_seconds: window.seconds,
          resets_at: wireTime(window.resetsAt),
        },
      }));
  }
}
