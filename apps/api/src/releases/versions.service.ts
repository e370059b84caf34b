import type { FleetPolicy, FleetStanding } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { HostActivityService } from '../hosts/host-activity.service';
import type { Host } from '../hosts/host.entity';
import { Installation } from '../settings/installation';
import { WrapperService } from './wrapper.service';

const POLICY: FleetPolicy = {
  quota_hard_fail: true,
  quota_limit_percent: 100,
  quota_week_partition: 0,
  cdx_silent: false,
};

@Injectable()
export class VersionsService {
  constructor(
    private readonly installation: Installation,
    private readonly wrapper: WrapperService,
    private readonly activity: HostActivityService,
  ) {}

  /** The versions and policy for the fleet, or as they apply to one host. */
  async standing(host?: Host, baseUrl?: string): Promise<FleetStanding> {
    const wrapper = host && baseUrl ? this.wrapper.describe(host, baseUrl) : this.wrapper.template;
    const versions = {
      client_version: null,
      client_version_checked_at: null,
      client_version_source: 'unknown',
      wrapper_version: wrapper.version,
      wrapper_sha256: wrapper.sha256,
      wrapper_url: wrapper.url,
      reported_client_version: await this.activity.highestClientVersion(),
      ...POLICY,
      runner_enabled: false,
      runner_state: null,
      runner_last_ok: null,
      runner_last_fail: null,
      runner_last_check: null,
      installation_id: this.installation.id,
    } as const;
    return { versions, ...POLICY };
  }
}
