import type { FleetStatus, VersionCheckResponse, Versions } from '@codex-fleet/contracts';
import { wireTime } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { Installation } from '../../platform/settings/installation';
import { HostActivityService } from '../hosts/host-activity.service';
import type { Host } from '../hosts/host.entity';
import { type Policy, PolicyService, toFleetPolicy } from '../policy/policy.service';
import { RunnerLog } from '../runner/runner-log';
import { RunnerService } from '../runner/runner.service';
import { CodexReleaseService } from './codex-release.service';
import { WrapperService } from './wrapper.service';

type Target = Pick<Versions, 'client_version' | 'client_version_checked_at' | 'client_version_source'>;

@Injectable()
export class VersionsService {
  constructor(
    private readonly installation: Installation,
    private readonly wrapper: WrapperService,
    private readonly release: CodexReleaseService,
    private readonly policy: PolicyService,
    private readonly runner: RunnerService,
    private readonly runnerLog: RunnerLog,
    private readonly activity: HostActivityService,
  ) {}

  /** The versions and policy for the fleet, or as they apply to one host. */
  async status(host?: Host, baseUrl?: string): Promise<FleetStatus> {
    const policy = await this.policy.get();
    const fleetPolicy = toFleetPolicy(policy);
    const wrapper = await this.wrapper.offeredTo(host, baseUrl);
    const versions: Versions = {
      installation_id: this.installation.id,
      ...(await this.targetFor(host, policy)),
      wrapper_version: wrapper.version,
      wrapper_sha256: wrapper.sha256,
      wrapper_url: wrapper.url,
      reported_client_version: await this.activity.highestClientVersion(),
      ...fleetPolicy,
      runner_enabled: this.runner.enabled,
      ...(await this.runnerLog.state()).telemetry,
    };
    return { versions, ...fleetPolicy };
  }

  async checkNow(): Promise<VersionCheckResponse> {
    return { available_client: await this.release.checkNow(), versions: (await this.status()).versions };
  }

  /** A host's own pin, else the fleet's, else the latest release. */
  private async targetFor(host: Host | undefined, { locked_version, locked_at }: Policy): Promise<Target> {
    const own = host?.clientVersionOverride;
    if (own)
      return {
        client_version: own,
        client_version_checked_at: wireTime(host.updatedAt),
        client_version_source: 'locked',
      };
    if (locked_version)
      return { client_version: locked_version, client_version_checked_at: locked_at, client_version_source: 'locked' };
    const { version, updated_at, source } = await this.release.latest();
    return { client_version: version, client_version_checked_at: updated_at, client_version_source: source };
  }
}
