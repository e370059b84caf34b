import type { CostHistoryResponse } from '@codex-fleet/contracts';
import { Controller, Get, Query } from '@nestjs/common';
import { DaysQuery } from '../http/queries';
import { CostHistoryService } from './cost-history.service';

@Controller('admin')
export class AdminUsageController {
  constructor(private readonly costs: CostHistoryService) {}

  @Get('usage/cost-history')
  costHistory(@Query() { days }: DaysQuery): Promise<CostHistoryResponse> {
    return this.costs.history(days);
  }
}
