import type { SyncResponse } from '@codex-fleet/contracts';
import { Body, Controller, Post } from '@nestjs/common';
import { RequiredBaseUrl } from '../../platform/http/caller';
import { CurrentHost, HostRoute } from '../hosts/host-key.guard';
import type { Host } from '../hosts/host.entity';
import { SyncDto } from './sync.dto';
import { SyncService } from './sync.service';

@Controller('sync')
export class SyncController {
  constructor(private readonly sync: SyncService) {}

  /** All that a launch needs: takes the hashes that a host holds, and returns what changed, with policy and quota. */
  @Post()
  @HostRoute()
  exchange(
    @CurrentHost() host: Host,
    @Body() body: SyncDto,
    @RequiredBaseUrl() baseUrl: string,
  ): Promise<SyncResponse> {
    return this.sync.exchange(host, body, baseUrl);
  }
}
