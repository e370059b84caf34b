import { isLoopbackHost } from '@codex-fleet/backend/addresses';
import { invalidField } from '@codex-fleet/backend/api-error';
import { IsFlag, IsLine, Optional } from '@codex-fleet/backend/fields';
import type {
  AddAddressRequest,
  AddressesResponse,
  AddressResponse,
  DeletedResponse,
  MoveHostsRequest,
  MoveHostsResponse,
} from '@codex-fleet/contracts';
import { hostnameOf } from '@codex-fleet/util/url';
import { Body, Controller, Delete, Get, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import { IdParam } from '../../platform/http/id-param';
import { IsServerUrl } from '../hosts/server-url';
import { AddressesService } from './addresses.service';
import { CommandAddresses } from './command-address';
import { machineAddresses } from './machine-addresses';
import { MovesService } from './moves.service';

class AddAddressDto implements AddAddressRequest {
  @IsLine(300) address!: string;
  @Optional() @IsFlag() all_interfaces?: boolean;
}

class MoveHostsDto implements MoveHostsRequest {
  @Optional() @IsServerUrl() to?: string;
  @Optional() @IsServerUrl() from?: string;
  @Optional() @IsFlag() allow_http?: boolean;
}

@Controller('admin/addresses')
export class AddressesController {
  constructor(
    private readonly addresses: AddressesService,
    private readonly commands: CommandAddresses,
    private readonly moves: MovesService,
  ) {}

  /** Where the server is reached, where else it could be, and which addresses its hosts have. */
  @Get()
  async list(@Req() request: Request): Promise<AddressesResponse> {
    const url = this.commands.mainUrlFor(request);
    return {
      main: { url, is_loopback: isLoopbackHost(hostnameOf(url)) },
      added: await this.addresses.added(),
      default_url: (await this.commands.choose(request)).url,
      suggestions: machineAddresses(),
      in_use: await this.moves.countBy('server_url'),
      moving_to: await this.moves.countBy('moving_to'),
    };
  }

  /** Also serves HTTPS at this address, from now on. */
  @Post()
  async add(@Body() body: AddAddressDto): Promise<AddressResponse> {
    return { address: await this.addresses.add(body) };
  }

  /** Has hosts take another address at their next sync, if they can reach the fleet there. */
  @Post('move')
  async move(@Body() body: MoveHostsDto, @Req() request: Request): Promise<MoveHostsResponse> {
    const { to, allow_http } = body;
    if (
      to?.startsWith('http:') &&
      !allow_http &&
      !isLoopbackHost(hostnameOf(to)) &&
      to !== this.commands.mainUrlFor(request)
    )
      throw invalidField(
        'to',
        'must be https, or keys and the login would travel in clear. If the network encrypts, call the API with allow_http',
      );
    return { hosts: await this.moves.move(body) };
  }

  /** Closes an added address. Hosts that still use it are cut off. */
  @Delete(':id')
  async remove(@IdParam() id: number): Promise<DeletedResponse> {
    await this.addresses.remove(id);
    return { deleted: id };
  }
}
