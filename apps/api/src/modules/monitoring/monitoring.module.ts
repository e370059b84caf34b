import { Module } from '@nestjs/common';
import { AlertsModule } from '../alerts/alerts.module';
import { HostsModule } from '../hosts/hosts.module';
import { JobsModule } from '../../platform/jobs/jobs.module';
import { PolicyModule } from '../policy/policy.module';
import { QuotaModule } from '../quota/quota.module';
import { RunnerModule } from '../runner/runner.module';
import { UsageModule } from '../usage/usage.module';
import { FleetMetrics } from '../admin/fleet-metrics';
import { FleetWatch } from './fleet-monitor';
import { MetricsController } from '../admin/metrics.controller';
import { ServerMetrics } from '../admin/server-metrics';

@Module({
  imports: [AlertsModule, HostsModule, JobsModule, PolicyModule, QuotaModule, RunnerModule, UsageModule],
  controllers: [MetricsController],
  providers: [FleetMetrics, FleetWatch, ServerMetrics],
})
export class MonitoringModule {}
