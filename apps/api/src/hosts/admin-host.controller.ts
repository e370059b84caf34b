import type { HostResponse } from '@codex-fleet/contracts';
import { Body, Controller, Delete, Post } from '@nestjs/common';
import { IsFlag } from '../http/fields';
import { HostId } from './host-id.decorator';
import { toHostRecord } from './host-views';
import { HostsService } from './hosts.service';

class RoamingDto {
  @IsFlag() allow!: boolean;
}

@Controller('admin/hosts/:id')
export class AdminHostController {
  constructor(private readonly hosts: HostsService) {}

  @Post('roaming')
  async setRoaming(@HostId() id: number, @Body() { allow }: RoamingDto): Promise<HostResponse> {
    return { host: toHostRecord(await this.hosts.change(id, 'roaming', { allowRoamingIps: allow }, { allow })) };
  }

  @Delete()
  async remove(@HostId() id: number): Promise<{ deleted: number }> {
    await this.hosts.remove(await this.hosts.get(id), 'admin.host.delete');
    return { deleted: id };
  }
}
