import { Build } from '@codex-fleet/backend/build';
import type { RegisterHostResponse } from '@codex-fleet/contracts';
import { sha256 } from '@codex-fleet/util/sha256';
import { isWithinLifetime, SECOND, wireTime } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { IsNull } from 'typeorm';
import { AuditService } from '../../platform/audit/audit.service';
import { Config } from '../../platform/config/config';
import { Database } from '../../platform/database/database';
import { sharedRead } from '../../platform/database/shared-read';
import { toHostRecord } from '../hosts/host-views';
import type { Host } from '../hosts/host.entity';
import { HostsService, type Registration } from '../hosts/hosts.service';
import { PruningService } from '../hosts/pruning.service';
import { failingScript, fillIn } from '../releases/shell';
import { VersionsService } from '../releases/versions.service';
import { InstallToken } from './install-token.entity';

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
  private readonly installer: string;
  // Shared, because even an address that is over its limit has its links looked up.
  private readonly byTokenHash = sharedRead(async (hashes: string[]) => {
    const links = await this.database.findAnyOf(InstallToken, 'token_hash', hashes);
    return new Map(links.map((link) => [link.tokenHash, link]));
  });

  constructor(
    build: Build,
    private readonly config: Config,
    private readonly database: Database,
    private readonly hosts: HostsService,
    private readonly pruning: PruningService,
    private readonly versions: VersionsService,
    private readonly audit: AuditService,
  ) {
    this.installer = readFileSync(join(build.dir, 'cdx', 'install.sh'), 'utf8');
  }

  async register(registration: Registration, baseUrl: string): Promise<RegisterHostResponse> {
    await this.pruning.pruneAll();
    const token = randomUUID();
    const expiresAt = Date.now() + this.config.env.INSTALL_TOKEN_TTL_SECONDS * SECOND;
    const host = await this.database.write(async (tx) => {
      const registered = await this.hosts.register(tx, registration);
      const hostId = registered.id;
      await tx.manager.delete(InstallToken, { hostId });
      await tx.manager.insert(InstallToken, { hostId, tokenHash: sha256(token), baseUrl, expiresAt, usedAt: null });
      this.audit.record(tx, 'admin.install_token.create', hostId, { expires_at: wireTime(expiresAt) });
      return registered;
    });

    const url = `${baseUrl}/install/${token}`;
    // With -f, curl would drop the script that explains a refusal, and bash would take no script for success.
    const command = `curl ${host.forceIpv4 ? '-4 ' : ''}-sSL "${url}" | bash`;
    return {
      host: { ...toHostRecord(host), api_key: this.hosts.apiKeyOf(host) },
      installer: { token, url, command, expires_at: wireTime(expiresAt) },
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
    return { status: 200, script: await this.scriptFor(host, link.baseUrl), expiresAt: link.expiresAt };
  }

  private async scriptFor(host: Host, baseUrl: string): Promise<string> {
    const { versions } = await this.versions.status(host);
    const values: Record<string, string> = {
      BASE_URL: baseUrl,
      API_KEY: this.hosts.apiKeyOf(host),
      FQDN: host.fqdn,
      CODEX_VERSION: versions.client_version ?? '',
      FORCE_IPV4: host.forceIpv4 ? '1' : '',
    };
    return fillIn(this.installer, values);
  }
}
