import type { AlertEvent } from '@codex-fleet/contracts';
import { sha256 } from '@codex-fleet/util/sha256';
import { Injectable } from '@nestjs/common';
import { hostname } from 'node:os';
import { IsNull, Not } from 'typeorm';
import { Config } from '../../platform/config/config';
import { endOfCertificate, readTls } from '../../platform/config/tls';
import { Database } from '../../platform/database/database';
import { EVERY_TICK, JobsService } from '../../platform/jobs/jobs.service';
import { AlertsService, type Finding } from '../alerts/alerts.service';
import { HostsService } from '../hosts/hosts.service';
import { PolicyService } from '../policy/policy.service';
import { QuotaService } from '../quota/quota.service';
import { LoginProvider } from '../runner/login-provider';
import { type HostFacts, loginConditions } from './login-conditions';
import { quotaConditions } from './quota-conditions';
import { serverConditions } from './server-conditions';

const KILL_SWITCH: Finding = {
  event: 'kill_switch.on',
  occasion: 'on',
  message: 'The kill switch is on, so the server refuses every host.',
  details: {},
};

/** Raises the alerts that are about a state, which the clock or a setting can bring about as well as an event. */
@Injectable()
export class FleetMonitor {
  constructor(
    private readonly config: Config,
    private readonly database: Database,
    private readonly hosts: HostsService,
    private readonly logins: LoginProvider,
    private readonly quota: QuotaService,
    private readonly policy: PolicyService,
    private readonly alerts: AlertsService,
    jobs: JobsService,
  ) {
    jobs.define({ name: 'watch', interval: EVERY_TICK, run: () => this.lookAtTheFleet() });
    // The certificate that this server started with, whatever the file holds later.
    const { cert } = readTls(config.env) ?? {};
    const certificateEndsAt = cert === undefined ? undefined : endOfCertificate(cert);
    // Each machine has a job of its own, because no other can see its disk.
    const machine = `server ${sha256(hostname()).slice(0, 12)}`;
    const recovery = `The server on ${hostname()} has recovered.`;
    const look = () => serverConditions(config.env.DATA_DIR, certificateEndsAt, Date.now());
    jobs.define({
      name: machine,
      interval: EVERY_TICK,
      run: () => this.tell(machine, look(), 'server.recovered', recovery),
    });
  }

  private async lookAtTheFleet(): Promise<void> {
    const [provided, quota, policy] = [await this.logins.peek(), await this.quota.known(), await this.policy.get()];
    const login = loginConditions(provided, await this.hostFacts(), Date.now());
    // A refresh that is under way has cured nothing yet.
    if (login.length > 0 || provided.health.state !== 'refreshing')
      await this.tell('login', login, 'login.recovered', "The fleet's login works again.");
    const quotas = quotaConditions(quota, policy, Date.now());
    const [near, reached] = [
      quotas.filter(({ event }) => event === 'quota.near'),
      quotas.filter(({ event }) => event !== 'quota.near'),
    ];
    await this.tell('quota near', near);
    await this.tell('quota', reached, 'quota.recovered', 'The quota is below its limit again.');
    await this.tell(
      'kill switch',
      policy.disabled ? [KILL_SWITCH] : [],
      'kill_switch.off',
      'The kill switch is off again.',
    );
  }

  private async hostFacts(): Promise<HostFacts> {
    return {
      isWanted: await this.hosts.hasAny({ lastSeenAt: Not(IsNull()) }),
      lacksRefresher: this.config.runnerMode === 'off' && (await this.hosts.hasAny({ credentialMode: 'brokered' })),
    };
  }

  private tell(subject: string, findings: Finding[], event?: AlertEvent, message = ''): Promise<void> {
    const ongoing = findings.map(({ occasion }) => occasion);
    return this.database.write(async (tx) => {
      await this.alerts.settle(tx, subject, ongoing, event && { event, message, details: {} });
      for (const finding of findings) await this.alerts.raise(tx, { subject, ...finding });
    });
  }
}
