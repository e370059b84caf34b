import { ReleasedAs } from '@codex-fleet/backend/released-as';
import type { ListedHostResponse, ListHostsResponse } from '@codex-fleet/contracts';
import { Controller, Get, Query } from '@nestjs/common';
import { IdParam } from '../../platform/http/id-param';
import { HostListQuery } from './host-list.dto';
import { HostListService } from './host-list.service';

@Controller('admin')
@ReleasedAs('Overview')
export class HostListController {
  constructor(private readonly hostList: HostListService) {}

  /** The hosts, with their users and usage. With `page`, `q` searches names, addresses and users. */
  @Get('hosts')
  listHosts(@Query() query: HostListQuery): Promise<ListHostsResponse> {
    return this.hostList.list(query);
  }

  /** One host, as the list shows it. */
  @Get('hosts/:id/details')
  async getHost(@IdParam() id: number): Promise<ListedHostResponse> {
    return { host: await this.hostList.one(id) };
  }
}
