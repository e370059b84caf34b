import type { VersionCheckResponse, Versions, WrapperInfo } from '@codex-fleet/contracts';
import { Controller, Get, Post, Res } from '@nestjs/common';
import type { Response } from 'express';
import { CurrentHost, HostRoute } from '../hosts/host-key.guard';
import type { Host } from '../hosts/host.entity';
import { KeyOptional } from '../hosts/optional-key.guard';
import { RequiredBaseUrl } from '../../platform/http/caller';
import { SHELL_SCRIPT } from './shell';
import { VersionsService } from './versions.service';
import { WrapperService } from './wrapper.service';
import { RunnerService } from '../runner/runner.service';

@Controller()
export class ReleasesController {
  constructor(
    private readonly versions: VersionsService,
    private readonly wrapper: WrapperService,
    private readonly runner: RunnerService,
  ) {}

  /** The fleet's Codex and wrapper versions, its policy, and the runner's state. */
  @Get('versions')
  @KeyOptional()
  async getVersions(): Promise<Versions> {
    this.runner.preflight();
    return (await this.versions.standing()).versions;
  }

  /** Asks GitHub for the latest Codex release now. */
  @Post('admin/versions/check')
  checkVersions(): Promise<VersionCheckResponse> {
    return this.versions.checkNow();
  }

  /** The version, hash and size of this host's `cdx`. */
  @Get('wrapper')
  @HostRoute({ whileClosed: true })
  describe(@CurrentHost() host: Host, @RequiredBaseUrl() baseUrl: string): WrapperInfo {
    return this.wrapper.describe(host, baseUrl);
  }

  /** This host's `cdx`, as a script. */
  @Get('wrapper/download')
  @HostRoute()
  download(@CurrentHost() host: Host, @RequiredBaseUrl() baseUrl: string, @Res() response: Response): void {
    const { version, sha256 } = this.wrapper.describe(host, baseUrl);
    response
      .attachment(`cdx-${version}.sh`)
      .set({ 'Content-Type': SHELL_SCRIPT, 'X-SHA256': sha256, ETag: `"${sha256}"` })
      .send(this.wrapper.bake(host, baseUrl));
  }
}
