import { Module } from '@nestjs/common';
import { AuditModule } from '../../platform/audit/audit.module';
import { JobsModule } from '../../platform/jobs/jobs.module';
import { HostsModule } from '../hosts/hosts.module';
import { PricingModule } from '../pricing/pricing.module';
import { AdminUsageController } from './admin-usage.controller';
import { CostHistoryService } from './cost-history.service';
import { UsageCorrections } from './usage-corrections';
import { UsageExportService } from './usage-export.service';
import { UsageIngestService } from './usage-ingest.service';
import { UsageRecordsService } from './usage-records.service';
import { UsageSeriesService } from './usage-series.service';
import { UsageTotalsService } from './usage-totals.service';
import { UsageUpkeepService } from './usage-upkeep.service';
import { UsageController } from './usage.controller';

@Module({
  imports: [AuditModule, HostsModule, JobsModule, PricingModule],
  controllers: [UsageController, AdminUsageController],
  providers: [
    UsageSeriesService,
    CostHistoryService,
    UsageCorrections,
    UsageExportService,
    UsageIngestService,
    UsageRecordsService,
    UsageTotalsService,
    UsageUpkeepService,
  ],
  exports: [UsageIngestService, UsageRecordsService, UsageTotalsService],
})
export class UsageModule {}
