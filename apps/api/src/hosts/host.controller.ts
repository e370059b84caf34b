import type { HostUsersResponse, RecordHostUserRequest } from '@codex-fleet/contracts';
import { Body, Controller, Delete, Post } from '@nestjs/common';
import { IsOptional } from 'class-validator';
import { IsLine } from '../http/fields';
import { CurrentHost, HostRoute } from './host-key.guard';
import { HostUsersService } from './host-users.service';
import type { Host } from './host.entity';
import { HostsService } from './hosts.service';

class RecordHostUserDto implements RecordHostUserRequest {
  @IsOptional() @IsLine(255) username?: string;
  @IsOptional() @IsLine(255) hostname?: string;
}

/** What a host may say or do about itself. */
@Controller()
export class HostController {
  constructor(
    private readonly hosts: HostsService,
    private readonly users: HostUsersService,
  ) {}

  @Post('host/users')
  @HostRoute({ whileClosed: true })
  async recordUser(@CurrentHost() host: Host, @Body() body: RecordHostUserDto): Promise<HostUsersResponse> {
    return { users: await this.users.record(host.id, body.username, body.hostname) };
  }

  @Delete('auth')
  @HostRoute({ whileClosed: true, forceable: true })
  async deregister(@CurrentHost() host: Host): Promise<{ deleted: string }> {
    await this.hosts.remove(host, 'host.delete');
    return { deleted: host.fqdn };
  }
}
