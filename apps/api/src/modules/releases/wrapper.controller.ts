import { ReleasedAs } from '@codex-fleet/backend/released-as';
import type { WrapperInfo } from '@codex-fleet/contracts';
import { Controller, Get, Res } from '@nestjs/common';
import type { Response } from 'express';
import { BaseUrlToBake, RequiredBaseUrl } from '../../platform/http/caller';
import { CurrentHost, HostRoute } from '../hosts/host-key.guard';
import type { Host } from '../hosts/host.entity';
import { SHELL_SCRIPT } from './shell';
import { WrapperService } from './wrapper.service';

@Controller()
@ReleasedAs('Releases')
export class WrapperController {
  constructor(private readonly wrapper: WrapperService) {}

  /** The version, hash and size of this host's `cdx`. */
  @Get('wrapper')
  @HostRoute({ whileClosed: true })
  describe(@CurrentHost() host: Host, @RequiredBaseUrl() baseUrl: string): Promise<WrapperInfo> {
    return this.wrapper.describe(host, baseUrl);
  }

  /** This host's `cdx`, as a script. */
  @Get('wrapper/download')
  @HostRoute()
  async download(
    @CurrentHost() host: Host,
    @BaseUrlToBake() baseUrl: string,
    @Res() response: Response,
  ): Promise<void> {
    const { version, sha256 } = await this.wrapper.describe(host, baseUrl);
    const program = await this.wrapper.bake(host, baseUrl);
    response
      .attachment(`cdx-${version}.sh`)
      .set({ 'Content-Type': SHELL_SCRIPT, 'X-SHA256': sha256, ETag: `"${sha256}"` })
      .send(program);
  }
}
