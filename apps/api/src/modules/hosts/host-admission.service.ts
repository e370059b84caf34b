import { Injectable } from '@nestjs/common';
import { AuditService } from '../../platform/audit/audit.service';
import { Config } from '../../platform/config/config';
import { Database } from '../../platform/database/database';
import { Installation } from '../../platform/settings/installation';
import { AddressBindingService } from './address-binding.service';
import { CallerLimitsService } from './caller-limits.service';
import { HostActivityService } from './host-activity.service';
import { windowClosed, wrongInstallation } from './host-errors';
import type { Host } from './host.entity';
import { HostsService } from './hosts.service';
import { isOpen } from './insecure-window';
import { PruningService } from './pruning.service';

export interface Knock {
  apiKey: string | undefined;
  ip: string;
  installationId: string | undefined;
  /** The IP binding is lifted for everyone, for the runner's subnets, or not at all. */
  binding: 'lifted' | 'lifted for runner' | 'enforced';
  needsOpenWindow: boolean;
}

/** Decides whether a call comes from a host that may be served. The order of the checks is part of the API. */
@Injectable()
export class HostAdmissionService {
  constructor(
    private readonly config: Config,
    private readonly database: Database,
    private readonly installation: Installation,
    private readonly limits: CallerLimitsService,
    private readonly hosts: HostsService,
    private readonly pruning: PruningService,
    private readonly binding: AddressBindingService,
    private readonly activity: HostActivityService,
    private readonly audit: AuditService,
  ) {}

  async admit(knock: Knock): Promise<Host> {
    const host = await this.identify(knock);
    await this.limits.countKnownKey(host, knock.ip, knock.binding === 'lifted' || this.isRunner(knock));
    await this.checkAddress(host, knock);
    if (knock.installationId !== undefined && knock.installationId !== this.installation.id) throw wrongInstallation();
    await this.activity.keepAlive(host);
    if (knock.needsOpenWindow && !isOpen(host, Date.now())) {
      await this.log('auth.insecure.denied', host, knock);
      throw windowClosed();
    }
    return host;
  }

  private async identify({ apiKey, ip }: Knock): Promise<Host> {
    const host = apiKey ? await this.hosts.findByKey(apiKey) : null;
    if (host && !(await this.pruning.pruneIfStale(host))) return host;
    return this.limits.refuseUnknownKey(apiKey, ip);
  }

  private async checkAddress(host: Host, knock: Knock): Promise<void> {
    if (knock.binding === 'lifted' || host.ip === knock.ip) return;
    await (this.isRunner(knock)
      ? this.log('auth.runner_ip_bypass', host, knock)
      : this.binding.enforce(host, knock.ip));
  }

  private isRunner({ binding, ip }: Knock): boolean {
    const { AUTH_RUNNER_IP_BYPASS, AUTH_RUNNER_BYPASS_SUBNETS } = this.config.env;
    return binding === 'lifted for runner' && AUTH_RUNNER_IP_BYPASS && AUTH_RUNNER_BYPASS_SUBNETS.includes(ip);
  }

  private log(action: string, host: Host, { ip }: Knock): Promise<void> {
    return this.database.write((tx) => this.audit.record(tx, action, host.id, { ip }));
  }
}
