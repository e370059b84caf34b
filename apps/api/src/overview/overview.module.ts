import { Module } from '@nestjs/common';
import { AuthModule } from '../auth/auth.module';
import { HostsModule } from '../hosts/hosts.module';
import { PricingModule } from '../pricing/pricing.module';
import { ReleasesModule } from '../releases/releases.module';
import { UsageModule } from '../usage/usage.module';
import { HostListService } from './host-list.service';
import { OverviewController } from './overview.controller';
import { OverviewService } from './overview.service';

@Module({
  imports: [AuthModule, HostsModule, PricingModule, ReleasesModule, UsageModule],
  controllers: [OverviewController],
  providers: [OverviewService, HostListService],
})
export class OverviewModule {}
