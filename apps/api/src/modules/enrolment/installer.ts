import { Build } from '@codex-fleet/backend/build';
import { Injectable } from '@nestjs/common';
import type { Response } from 'express';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Installation } from '../../platform/settings/installation';
import type { CommandAddress } from '../addresses/command-address';
import type { Host } from '../hosts/host.entity';
import { HostsService } from '../hosts/hosts.service';
import { fillIn, SHELL_SCRIPT } from '../releases/shell';
import { VersionsService } from '../releases/versions.service';

/**
 * With -f, curl would drop the script that explains a refusal, and bash would take no script for success.
 * A pin takes the place of curl's own check, which -k turns off. curl sends nothing to a server with another key.
 */
export const curlFor = ({ url, pin }: CommandAddress, path: string, forceIpv4 = false): string =>
  `curl ${forceIpv4 ? '-4 ' : ''}-sSL ${pin ? `-k --pinnedpubkey "${pin}" ` : ''}${url.includes('[') ? '-g ' : ''}"${url}${path}"`;

export function sendScript(response: Response, status: number, script: string): void {
  response
    .status(status)
    .set({ 'Content-Type': SHELL_SCRIPT, 'Cache-Control': 'no-store, must-revalidate' })
    .end(script);
}

@Injectable()
export class Installer {
  private readonly template: string;

  constructor(
    build: Build,
    private readonly installation: Installation,
    private readonly hosts: HostsService,
    private readonly versions: VersionsService,
  ) {
    this.template = readFileSync(join(build.dir, 'cdx', 'install.sh'), 'utf8');
  }

  /** With no host it holds no secret, and gets its machine a key by joining. */
  async script({ url, pin }: CommandAddress, host?: Host): Promise<string> {
    const { versions } = await this.versions.status(host);
    return fillIn(this.template, {
      BASE_URL: url,
      PIN: pin ?? '',
      INSTALLATION_ID: this.installation.id,
      CODEX_VERSION: versions.client_version ?? '',
      ...(host && { API_KEY: this.hosts.apiKeyOf(host), FQDN: host.fqdn, FORCE_IPV4: host.forceIpv4 ? '1' : '' }),
    });
  }
}
