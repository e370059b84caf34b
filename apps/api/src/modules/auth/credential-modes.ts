import { ApiError } from '@codex-fleet/backend/api-error';
import type { CredentialMode, SharedHostsPolicy } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { hasJoined, type Host } from '../hosts/host.entity';
import { HostsService } from '../hosts/hosts.service';
import { PolicyService } from '../policy/policy.service';
import { RunnerService } from '../runner/runner.service';

const needsRunner = () =>
  new ApiError(422, 'With AUTH_RUNNER=off, nothing would refresh the login of a host that gets the access token only');

/** Decides which hosts are given the refresh token. */
@Injectable()
export class CredentialModes {
  constructor(
    private readonly hosts: HostsService,
    private readonly policy: PolicyService,
    private readonly runner: RunnerService,
  ) {}

  /** The caller, in the mode that it is to be served in. */
  async settle(host: Host, route: '/auth' | '/sync'): Promise<Host> {
    if (host.credentialMode === 'brokered') return host;
    const isFirstSync = route === '/sync' && host.credentialMode === null && this.runner.enabled;
    return isFirstSync || (await this.policy.get()).refuse_shared ? this.hosts.broker(host) : host;
  }

  /** An admin's choice, which a later `/sync` does not undo. */
  async choose(id: number, mode: CredentialMode): Promise<Host> {
    if (mode === 'brokered' && !this.runner.enabled) throw needsRunner();
    if (mode === 'shared' && (await this.policy.get()).refuse_shared)
      throw new ApiError(422, 'The fleet is set to give every host the access token only');
    if (mode === 'shared' && hasJoined(await this.hosts.get(id)))
      throw new ApiError(
        422,
        'This host came with a join key. To trust it with more, give it a new key, and reinstall',
      );
    return this.hosts.change(id, 'credential_mode', { credentialMode: mode }, { mode });
  }

  async refuseShared(refuse_shared: boolean): Promise<SharedHostsPolicy> {
    if (refuse_shared && !this.runner.enabled) throw needsRunner();
    await this.policy.change('refuse_shared', { refuse_shared });
    return { refuse_shared };
  }

  /** Those that have been given the whole login, and not yet a copy without the refresh token. */
  async sharedHosts(): Promise<{ id: number; fqdn: string }[]> {
    return (await this.hosts.list('shared')).map(({ id, fqdn }) => ({ id, fqdn }));
  }
}
