import type { ListedHostResponse, ListHostsResponse, OverviewResponse } from '@codex-fleet/contracts';
import { Controller, Get, Query, Req } from '@nestjs/common';
import type { Request } from 'express';
import { clientCertificateOf } from '../../platform/access/client-certificate';
import { IdParam } from '../../platform/http/id-param';
import { HostListQuery } from './host-list.dto';
import { HostListService } from './host-list.service';
import { OverviewService } from './overview.service';

/** The admin's views that draw on several modules at once. */
@Controller('admin')
export class OverviewController {
  constructor(
    private readonly overview: OverviewService,
    private readonly hostList: HostListService,
  ) {}

  /** The state of the fleet: login, versions, policy, quota, tokens and cost. */
  @Get('overview')
  getOverview(@Req() request: Request): Promise<OverviewResponse> {
    return this.overview.overview(clientCertificateOf(request));
  }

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
