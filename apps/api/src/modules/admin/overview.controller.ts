import type { OverviewResponse } from '@codex-fleet/contracts';
import { Controller, Get, Req } from '@nestjs/common';
import type { Request } from 'express';
import { clientCertificateOf } from '../../platform/access/client-certificate';
import { OverviewService } from './overview.service';

@Controller('admin')
export class OverviewController {
  constructor(private readonly overview: OverviewService) {}

  /** The state of the fleet: login, versions, policy, quota, tokens and cost. */
  @Get('overview')
  getOverview(@Req() request: Request): Promise<OverviewResponse> {
    return this.overview.overview(clientCertificateOf(request));
  }
}
