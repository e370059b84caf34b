import { Module } from '@nestjs/common';
import { AuditModule } from '../../platform/audit/audit.module';
import { VaultModule } from '../vault/vault.module';
import { HostsModule } from '../hosts/hosts.module';
import { PolicyModule } from '../policy/policy.module';
import { PricingModule } from '../pricing/pricing.module';
import { QuotaModule } from '../quota/quota.module';
import { ReleasesModule } from '../releases/releases.module';
import { UsageModule } from '../usage/usage.module';
import { AuditLogController } from './logs.controller';
import { HostListService } from './host-list.service';
import { OverviewController } from './overview.controller';
import { OverviewService } from './overview.service';

@Module({
  imports: [
    AuditModule,
    HostsModule,
    PolicyModule,
    PricingModule,
    QuotaModule,
    ReleasesModule,
    UsageModule,
    VaultModule,
  ],
  controllers: [OverviewController, AuditLogController],
  providers: [OverviewService, HostListService],
})
export class OverviewModule {}
