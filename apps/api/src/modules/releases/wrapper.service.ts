import { ApiError } from '@codex-fleet/backend/api-error';
import { Build } from '@codex-fleet/backend/build';
import type { WrapperInfo, WrapperSettings } from '@codex-fleet/contracts';
import { wireTime } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { createHash, type Hash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Config } from '../../platform/config/config';
import { Installation } from '../../platform/settings/installation';
import { AddressesService } from '../addresses/addresses.service';
import type { Host } from '../hosts/host.entity';
import { HostsService } from '../hosts/hosts.service';
import { PerHostCache } from '../hosts/per-host-cache';
import { fillIn } from './shell';

type PublicSettings = Omit<WrapperSettings, 'apiKey'>;

/** A host's `cdx` is the bundled program plus one last line, which starts it with that host's settings. */
@Injectable()
export class WrapperService {
  /** Describes the program with no host's settings. */
  readonly template: WrapperInfo;
  private readonly program: Buffer;
  private readonly programHash: Hash;
  private readonly described = new PerHostCache<WrapperInfo>();

  constructor(
    build: Build,
    config: Config,
    private readonly installation: Installation,
    private readonly hosts: HostsService,
    private readonly addresses: AddressesService,
  ) {
    const path = join(build.dir, 'cdx', 'wrapper.js');
    // To JavaScript the shell part is a comment, which a `*` in the URL could end.
    const nodeUrl = config.env.NODE_DOWNLOAD_URL.replace(/\/+$/, '').replaceAll('*', '%2A');
    this.program = Buffer.from(fillIn(readFileSync(path, 'utf8'), { CDX_FLEET_NODE_URL: nodeUrl }));
    this.programHash = createHash('sha256').update(this.program);
    this.template = {
      version: build.version,
      sha256: this.programHash.copy().digest('hex'),
      size_bytes: this.program.length,
      updated_at: wireTime(statSync(path).mtimeMs),
      url: '/wrapper/download',
    };
  }

  /** Every `/auth` asks for this, so the hash is kept for as long as the settings are the same. */
  async describe(host: Host, baseUrl: string): Promise<WrapperInfo> {
    const settings = await this.settingsOf(host, baseUrl);
    return this.described.get(host.id, [host.keyHash, ...Object.values(settings)], () => {
      const lastLine = this.lastLine(host, settings);
      return {
        ...this.template,
        sha256: this.programHash.copy().update(lastLine).digest('hex'),
        size_bytes: this.program.length + lastLine.length,
      };
    });
  }

  /** What a host is told to update to. The old wrapper updates for another version or hash, so one that is kept gets neither. */
  async offeredTo(
    host: Host | undefined,
    baseUrl: string | undefined,
  ): Promise<Pick<WrapperInfo, 'version' | 'sha256' | 'url'>> {
    if (host?.keepsOldWrapper)
      return { version: host.wrapperVersion === 'unknown' ? '' : (host.wrapperVersion ?? ''), sha256: '', url: '' };
    return host && baseUrl ? this.describe(host, baseUrl) : this.template;
  }

  async bake(host: Host, baseUrl: string): Promise<Buffer> {
    if (host.keepsOldWrapper)
      throw new ApiError(409, 'This host keeps its old wrapper until an admin moves it to cdx, in the console');
    const settings = await this.settingsOf(host, baseUrl);
    return Buffer.concat([this.program, this.lastLine(host, settings)]);
  }

  private async settingsOf(host: Host, calledUrl: string): Promise<PublicSettings> {
    // Only a cdx that has told its address also checks a new one before it sends its key there. The installer does not.
    const baseUrl = (host.serverUrl && host.movingTo) || calledUrl;
    const { authority, isPinned } = await this.addresses.trustAt(baseUrl);
    return {
      baseUrl,
      fqdn: host.fqdn,
      installationId: this.installation.id,
      forceIpv4: host.forceIpv4,
      skipsTlsChecks: host.skipsTlsChecks || undefined,
      modelOverride: host.modelOverride,
      reasoningEffortOverride: host.reasoningEffortOverride,
      authority,
      isPinned,
      isEphemeral: host.ephemeral || undefined,
    };
  }

  private lastLine(host: Host, { baseUrl, ...others }: PublicSettings): Buffer {
    const settings: WrapperSettings = { baseUrl, apiKey: this.hosts.apiKeyOf(host), ...others };
    return Buffer.from(`cdx.main(${JSON.stringify(settings)});\n`);
  }
}
