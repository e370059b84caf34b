import type { DocumentResponse, RenderedConfig, RetrieveConfigResponse, SavedConfig } from '@codex-fleet/contracts';
import { Body, Controller, Get, Post } from '@nestjs/common';
import { BaseUrlToBake } from '../../../platform/http/caller';
import { CurrentHost, HostRoute } from '../../hosts/host-key.guard';
import type { Host } from '../../hosts/host.entity';
import { AdminAuthor, type Author } from '../store/author';
import { ConfigDto, KnownHashDto, RenderConfigDto } from '../store/documents.dto';
import { FleetConfigService } from './fleet-config.service';

@Controller()
export class ConfigController {
  constructor(private readonly config: FleetConfigService) {}

  /** The config.toml baked for this host, unless the caller's `sha256` shows that it has it. */
  @Post('config/retrieve')
  @HostRoute()
  retrieve(
    @CurrentHost() host: Host,
    @BaseUrlToBake() baseUrl: string,
    @Body() { sha256 }: KnownHashDto,
  ): Promise<RetrieveConfigResponse> {
    return this.config.retrieve(host, baseUrl, sha256);
  }

  /** The fleet's config.toml, and the settings that it was built from. */
  @Get('admin/config')
  get(): Promise<DocumentResponse> {
    return this.config.show();
  }

  /** Renders settings as TOML, and saves nothing. */
  @Post('admin/config/render')
  render(@Body() { settings, host_id }: RenderConfigDto, @BaseUrlToBake() baseUrl: string): Promise<RenderedConfig> {
    return this.config.preview(settings, baseUrl, host_id);
  }

  /** Saves the fleet's config. A `sha256` must be that of the config saved now. */
  @Post('admin/config/store')
  store(@Body() body: ConfigDto, @AdminAuthor() by: Author): Promise<SavedConfig> {
    return this.config.store(body, by);
  }
}
