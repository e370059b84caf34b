import { Module } from '@nestjs/common';
import { AuditModule } from '../../platform/audit/audit.module';
import { JobsModule } from '../../platform/jobs/jobs.module';
import { OutsideModule } from '../../platform/outside/outside.module';
import { SettingsModule } from '../../platform/settings/settings.module';
import { AlertsModule } from '../alerts/alerts.module';
import { VaultModule } from '../vault/vault.module';
import { ConfiguredRunner } from './configured-runner';
import { LoginFallback } from './login-fallback';
import { LoginProvider } from './login-provider';
import { Refresher } from './refresher';
import { RunnerLog } from './runner-log';
import { RunnerStatusService } from './runner-status.service';
import { RunnerController } from './runner.controller';
import { RunnerService } from './runner.service';

const SHARED = [LoginProvider, RunnerLog, ConfiguredRunner, RunnerService];

@Module({
  imports: [AlertsModule, AuditModule, JobsModule, OutsideModule, SettingsModule, VaultModule],
  controllers: [RunnerController],
  providers: [...SHARED, LoginFallback, Refresher, RunnerStatusService],
  exports: SHARED,
})
export class RunnerModule {}
