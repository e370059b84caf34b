import { Module } from '@nestjs/common';
import { AuditModule } from '../../platform/audit/audit.module';
import { JobsModule } from '../../platform/jobs/jobs.module';
import { OutsideModule } from '../../platform/outside/outside.module';
import { SettingsModule } from '../../platform/settings/settings.module';
import { PriceFeedClient } from './price-feed-client';
import { PricesController } from './prices.controller';
import { PricingService } from './pricing.service';

@Module({
  imports: [AuditModule, JobsModule, OutsideModule, SettingsModule],
  controllers: [PricesController],
  providers: [PriceFeedClient, PricingService],
  exports: [PricingService],
})
export class PricingModule {}
