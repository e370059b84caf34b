import { IsLine, Optional } from '@codex-fleet/backend/fields';
import type { DeletedResponse, HostUsersResponse, RecordHostUserRequest } from '@codex-fleet/contracts';
import { Body, Controller, Delete, Post } from '@nestjs/common';
import { CurrentHost, HostRoute } from './host-key.guard';
import { HostUsersService } from './host-users.service';
import type { Host } from './host.entity';
import { HostsService } from './hosts.service';

class RecordHostUserDto implements RecordHostUserRequest {
  @Optional() @IsLine(255) username?: string;
  @Optional() @IsLine(255) hostname?: string;
}

/** What a host may say or do about itself. */
@Controller()
export class HostController {
  constructor(
    private readonly hosts: HostsService,
    private readonly users: HostUsersService,
  ) {}

  /** Records who uses this host, and lists all who have. */
  @Post('host/users')
  @HostRoute({ whileClosed: true })
  async recordUser(@CurrentHost() host: Host, @Body() body: RecordHostUserDto): Promise<HostUsersResponse> {
    return { users: await this.users.record(host.id, body.username, body.hostname) };
  }

  /** Removes the calling host. With `?force=1` it works from any address. */
  @Delete('auth')
  @HostRoute({ whileClosed: true, forceable: true })
  async deregister(@CurrentHost() host: Host): Promise<DeletedResponse> {
    await this.hosts.remove(host, 'host.delete');
    return { deleted: host.fqdn };
  }
}
