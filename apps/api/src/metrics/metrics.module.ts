import { Module } from '@nestjs/common';
import { HostsModule } from '../hosts/hosts.module';
import { QuotaModule } from '../quota/quota.module';
import { RunnerModule } from '../runner/runner.module';
import { UsageModule } from '../usage/usage.module';
import { FleetMetrics } from './fleet-metrics';
import { MetricsController } from './metrics.controller';
import { ServerMetrics } from './server-metrics';

@Module({
  imports: [HostsModule, QuotaModule, RunnerModule, UsageModule],
  controllers: [MetricsController],
  providers: [FleetMetrics, ServerMetrics],
})
export class MetricsModule {}
