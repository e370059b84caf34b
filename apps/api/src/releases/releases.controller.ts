import type { Versions, WrapperInfo } from '@codex-fleet/contracts';
import { Controller, Get, Res } from '@nestjs/common';
import type { Response } from 'express';
import { Public } from '../access/public.decorator';
import { CurrentHost, HostRoute } from '../hosts/host-key.guard';
import type { Host } from '../hosts/host.entity';
import { RequiredBaseUrl } from '../http/caller';
import { SHELL_SCRIPT } from './shell';
import { VersionsService } from './versions.service';
import { WrapperService } from './wrapper.service';

@Controller()
export class ReleasesController {
  constructor(
    private readonly versions: VersionsService,
    private readonly wrapper: WrapperService,
  ) {}

  @Get('versions')
  @Public()
  async getVersions(): Promise<Versions> {
    return (await this.versions.standing()).versions;
  }

  @Get('wrapper')
  @HostRoute({ whileClosed: true })
  describe(@CurrentHost() host: Host, @RequiredBaseUrl() baseUrl: string): WrapperInfo {
    return this.wrapper.describe(host, baseUrl);
  }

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
