import { Module } from '@nestjs/common';
import { AlertsModule } from '../alerts/alerts.module';
import { AuditModule } from '../../platform/audit/audit.module';
import { VaultModule } from '../vault/vault.module';
import { OutsideModule } from '../../platform/outside/outside.module';
import { SettingsModule } from '../../platform/settings/settings.module';
import { LoginFallback } from './login-fallback';
import { LoginSupply } from './login-provider';
import { Refresher } from './refresher';
import { RunnerLog } from './runner-log';
import { RunnerStatusService } from './runner-status.service';
import { RunnerController } from './runner.controller';
import { RunnerService } from './runner.service';
import { Runners } from './configured-runner';

const SHARED = [LoginSupply, RunnerLog, Runners, RunnerService];

@Module({
  imports: [AlertsModule, AuditModule, OutsideModule, SettingsModule, VaultModule],
  controllers: [RunnerController],
  providers: [...SHARED, LoginFallback, Refresher, RunnerStatusService],
  exports: SHARED,
})
export class RunnerModule {}
