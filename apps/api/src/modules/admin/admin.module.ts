import { Module } from '@nestjs/common';
import { AuditModule } from '../../platform/audit/audit.module';
import { AddressesModule } from '../addresses/addresses.module';
import { HostsModule } from '../hosts/hosts.module';
import { PolicyModule } from '../policy/policy.module';
import { PricingModule } from '../pricing/pricing.module';
import { QuotaModule } from '../quota/quota.module';
import { ReleasesModule } from '../releases/releases.module';
import { RunnerModule } from '../runner/runner.module';
import { UsageModule } from '../usage/usage.module';
import { VaultModule } from '../vault/vault.module';
import { FleetMetrics } from './fleet-metrics';
import { HostListController } from './host-list.controller';
import { HostListService } from './host-list.service';
import { AuditLogController } from './logs.controller';
import { MetricsController } from './metrics.controller';
import { OverviewController } from './overview.controller';
import { OverviewService } from './overview.service';
import { ServerMetrics } from './server-metrics';

/** The views that draw on several modules at once. */
@Module({
  imports: [
    AddressesModule,
    AuditModule,
    HostsModule,
    PolicyModule,
    PricingModule,
    QuotaModule,
    ReleasesModule,
    RunnerModule,
    UsageModule,
    VaultModule,
  ],
  controllers: [OverviewController, HostListController, AuditLogController, MetricsController],
  providers: [OverviewService, HostListService, FleetMetrics, ServerMetrics],
})
export class AdminModule {}
