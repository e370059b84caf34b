import type { RegisterHostRequest, RegisterHostResponse } from '@codex-fleet/contracts';
import { sha256 } from '@codex-fleet/util/sha256';
import { isWithinLifetime, SECOND, wireTime } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { IsNull } from 'typeorm';
import { AuditService } from '../../platform/audit/audit.service';
import { Config } from '../../platform/config/config';
import { Database } from '../../platform/database/database';
import { sharedRead } from '../../platform/database/shared-read';
import { AddressesService } from '../addresses/addresses.service';
import type { CommandAddress } from '../addresses/command-address';
import { toHostRecord } from '../hosts/host-views';
import { HostsService } from '../hosts/hosts.service';
import { PruningService } from '../hosts/pruning.service';
import { RegistrationService } from '../hosts/registration.service';
import { failingScript } from '../releases/shell';
import { InstallToken } from './install-token.entity';
import { curlFor, Installer } from './installer';

export interface InstallScript {
  status: 200 | 404 | 410 | 422;
  script: string;
  expiresAt?: number;
}

const refusedInstall = (status: 404 | 410, problem: string): InstallScript => ({
  status,
  script: failingScript(`This install link ${problem}. To get a new one, add the host again in the console.`),
});

@Injectable()
export class EnrolmentService {
  // Shared, because even an address that is over its limit has its links looked up.
  private readonly byTokenHash = sharedRead(async (hashes: string[]) => {
    const links = await this.database.findAnyOf(InstallToken, 'token_hash', hashes);
    return new Map(links.map((link) => [link.tokenHash, link]));
  });

  constructor(
    private readonly config: Config,
    private readonly database: Database,
    private readonly hosts: HostsService,
    private readonly pruning: PruningService,
    private readonly registration: RegistrationService,
    private readonly addresses: AddressesService,
    private readonly installer: Installer,
    private readonly audit: AuditService,
  ) {}

  async register(request: RegisterHostRequest, address: CommandAddress): Promise<RegisterHostResponse> {
    const baseUrl = address.url;
    await this.pruning.pruneAll();
    const token = randomUUID();
    const expiresAt = Date.now() + this.config.env.INSTALL_TOKEN_TTL_SECONDS * SECOND;
    const host = await this.database.write(async (tx) => {
      const registered = await this.registration.register(tx, request);
      if (registered instanceof Error) return registered;
      const hostId = registered.id;
      await tx.manager.delete(InstallToken, { hostId });
      await tx.manager.insert(InstallToken, { hostId, tokenHash: sha256(token), baseUrl, expiresAt, usedAt: null });
      this.audit.record(tx, 'admin.install_token.create', hostId, { expires_at: wireTime(expiresAt) });
      return registered;
    });

    if (host instanceof Error) throw host;

    const path = `/install/${token}`;
    const command = `${curlFor(address, path, host.forceIpv4)} | bash`;
    return {
      host: { ...toHostRecord(host), api_key: this.hosts.apiKeyOf(host) },
      installer: { token, url: baseUrl + path, command, expires_at: wireTime(expiresAt) },
      warning: address.warning,
    };
  }

  /** Spends the token. One conditional update decides, so of any number of concurrent fetches one succeeds. */
  async redeem(token: string, ip: string | undefined, proxyProblem: string | undefined): Promise<InstallScript> {
    const tokenHash = sha256(token);
    const link = await this.byTokenHash(tokenHash);
    if (!link) return refusedInstall(404, 'is unknown, or a newer one has replaced it');
    if (link.usedAt !== null) return refusedInstall(410, 'has been used');
    const lifetime = this.config.env.INSTALL_TOKEN_TTL_SECONDS * SECOND;
    if (!isWithinLifetime(link.expiresAt, lifetime, Date.now())) return refusedInstall(410, 'has expired');
    if (proxyProblem) return { status: 422, script: failingScript(`${proxyProblem} Then register the host again.`) };

    const host = await this.database.write(async (tx) => {
      const { affected } = await tx.manager.update(
        InstallToken,
        { tokenHash, usedAt: IsNull() },
        { usedAt: Date.now() },
      );
      if (!affected) return undefined;
      this.audit.record(tx, 'install.token.consume', link.hostId, { ip });
      // Read here, so that an old link can never hand out the key of a newer registration.
      return this.hosts.get(link.hostId, tx.manager);
    });
    if (!host) return refusedInstall(410, 'has been used');
    const { pin = null } = (await this.addresses.added()).find(({ url }) => url === link.baseUrl) ?? {};
    const script = await this.installer.script({ url: link.baseUrl, pin }, host);
    return { status: 200, script, expiresAt: link.expiresAt };
  }
}
