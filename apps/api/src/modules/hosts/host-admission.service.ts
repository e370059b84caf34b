import type { AuditAction } from '@codex-fleet/contracts';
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

export interface HostCall {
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

  async admit(call: HostCall): Promise<Host> {
    const host = await this.identify(call);
    await this.limits.countKnownKey(host, call.ip, call.binding === 'lifted' || this.isRunner(call));
    await this.checkAddress(host, call);
    if (call.installationId !== undefined && call.installationId !== this.installation.id) throw wrongInstallation();
    await this.activity.keepAlive(host);
    if (call.needsOpenWindow && !isOpen(host, Date.now())) {
      await this.log('auth.insecure.denied', host, call);
      throw windowClosed();
    }
    return host;
  }

  private async identify({ apiKey, ip }: HostCall): Promise<Host> {
    const host = apiKey ? await this.hosts.findByKey(apiKey) : null;
    if (host && !(await this.pruning.pruneIfStale(host))) return host;
    return this.limits.refuseUnknownKey(apiKey, ip);
  }

  private async checkAddress(host: Host, call: HostCall): Promise<void> {
    if (call.binding === 'lifted' || host.ip === call.ip) return;
    await (this.isRunner(call) ? this.log('auth.runner_ip_bypass', host, call) : this.binding.enforce(host, call.ip));
  }

  private isRunner({ binding, ip }: HostCall): boolean {
    const { AUTH_RUNNER_IP_BYPASS, AUTH_RUNNER_BYPASS_SUBNETS } = this.config.env;
    return binding === 'lifted for runner' && AUTH_RUNNER_IP_BYPASS && AUTH_RUNNER_BYPASS_SUBNETS.includes(ip);
  }

  private log(action: AuditAction, host: Host, { ip }: HostCall): Promise<void> {
    return this.database.write((tx) => this.audit.record(tx, action, host.id, { ip }));
  }
}
