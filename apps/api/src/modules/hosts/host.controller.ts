import { IsFlag, IsLine, Optional } from '@codex-fleet/backend/fields';
import type {
  DeletedResponse,
  HostMoveRequest,
  HostMoveResponse,
  HostUsersResponse,
  RecordHostUserRequest,
} from '@codex-fleet/contracts';
import { wireTime } from '@codex-fleet/util/time';
import { Body, Controller, Delete, Post } from '@nestjs/common';
import { AddressBindingService } from './address-binding.service';
import { CurrentHost, HostRoute } from './host-key.guard';
import { HostUsersService } from './host-users.service';
import type { Host } from './host.entity';
import { HostsService } from './hosts.service';
import { IsServerUrl } from './server-url';

class RecordHostUserDto implements RecordHostUserRequest {
  @Optional() @IsLine(255) username?: string;
  @Optional() @IsLine(255) hostname?: string;
}

class HostMoveDto implements HostMoveRequest {
  @IsServerUrl() server_url!: string;
  @Optional() @IsFlag() arrived?: boolean;
}

/** What a host may say or do about itself. */
@Controller()
export class HostController {
  constructor(
    private readonly hosts: HostsService,
    private readonly users: HostUsersService,
    private readonly binding: AddressBindingService,
  ) {}

  /** Records who uses this host, and lists all who have. */
  @Post('host/users')
  @HostRoute({ whileClosed: true })
  async recordUser(@CurrentHost() host: Host, @Body() body: RecordHostUserDto): Promise<HostUsersResponse> {
    return { users: await this.users.record(host.id, body.username, body.hostname) };
  }

  /** Says that this host is about to use another address of the server, which it may reach from another IP address. */
  @Post('host/move')
  @HostRoute({ whileClosed: true })
  async announceMove(
    @CurrentHost() host: Host,
    @Body() { server_url, arrived }: HostMoveDto,
  ): Promise<HostMoveResponse> {
    const until = arrived ? this.binding.endMove(host, server_url) : this.binding.allowOneMove(host, server_url);
    return { until: wireTime(await until) };
  }

  /** Removes the calling host. With `?force=1` it works from any address. */
  @Delete('auth')
  @HostRoute({ whileClosed: true, forceable: true })
  async deregister(@CurrentHost() host: Host): Promise<DeletedResponse> {
    await this.hosts.remove(host, 'host.delete');
    return { deleted: host.fqdn };
  }
}
