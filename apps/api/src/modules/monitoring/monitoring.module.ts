import { Module } from '@nestjs/common';
import { JobsModule } from '../../platform/jobs/jobs.module';
import { AlertsModule } from '../alerts/alerts.module';
import { HostsModule } from '../hosts/hosts.module';
import { PolicyModule } from '../policy/policy.module';
import { QuotaModule } from '../quota/quota.module';
import { RunnerModule } from '../runner/runner.module';
import { FleetMonitor } from './fleet-monitor';

@Module({
  imports: [AlertsModule, HostsModule, JobsModule, PolicyModule, QuotaModule, RunnerModule],
  providers: [FleetMonitor],
})
export class MonitoringModule {}
