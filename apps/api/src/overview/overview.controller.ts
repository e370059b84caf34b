import type { ListHostsResponse, OverviewResponse } from '@codex-fleet/contracts';
import { Controller, Get, Req } from '@nestjs/common';
import type { Request } from 'express';
import { clientCertificateOf } from '../access/client-certificate';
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

  /** Every host, with its users and its usage. */
  @Get('hosts')
  async listHosts(): Promise<ListHostsResponse> {
    return { hosts: await this.hostList.list() };
  }
}
