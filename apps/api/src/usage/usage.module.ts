import { Module } from '@nestjs/common';
import { HostsModule } from '../hosts/hosts.module';
import { PricingModule } from '../pricing/pricing.module';
import { AdminUsageController } from './admin-usage.controller';
import { CostHistoryService } from './cost-history.service';
import { UsageIngestService } from './usage-ingest.service';
import { UsageTotalsService } from './usage-totals.service';
import { UsageController } from './usage.controller';

@Module({
  imports: [HostsModule, PricingModule],
  controllers: [UsageController, AdminUsageController],
  providers: [UsageIngestService, UsageTotalsService, CostHistoryService],
  exports: [UsageTotalsService],
})
export class UsageModule {}
