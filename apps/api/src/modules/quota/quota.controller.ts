import { IsFlag, Optional } from '@codex-fleet/backend/fields';
import type { QuotaHistoryResponse, QuotaSharesResponse, QuotaSnapshotResponse } from '@codex-fleet/contracts';
import { Controller, Get, Post, Query } from '@nestjs/common';
import { DaysQuery } from '../../platform/http/queries';
import { QuotaReportsService } from './quota-reports.service';
import { QuotaService } from './quota.service';

class SnapshotQuery {
  @Optional() @IsFlag() force = false;
}

@Controller('admin/chatgpt/usage')
export class QuotaController {
  constructor(
    private readonly quota: QuotaService,
    private readonly reports: QuotaReportsService,
  ) {}

  /** The account's quota, with a forecast for each window. ChatGPT is asked if the cooldown has passed. */
  @Get()
  snapshot(@Query() { force }: SnapshotQuery): Promise<QuotaSnapshotResponse> {
    return this.quota.refresh(force);
  }

  /** Asks ChatGPT now, whatever the cooldown. */
  @Post('refresh')
  refresh(): Promise<QuotaSnapshotResponse> {
    return this.quota.refresh(true);
  }

  /** Every reading of the last days. */
  @Get('history')
  history(@Query() { days }: DaysQuery): Promise<QuotaHistoryResponse> {
    return this.reports.history(days);
  }

  /** Each host's estimated share of each window, and the part that no host explains. */
  @Get('shares')
  async shares(): Promise<QuotaSharesResponse> {
    return { windows: await this.reports.shares() };
  }
}
