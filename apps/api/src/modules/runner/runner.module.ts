import { Module } from '@nestjs/common';
import { AlertsModule } from '../alerts/alerts.module';
import { AuditModule } from '../audit/audit.module';
import { VaultModule } from '../auth/vault.module';
import { OutsideModule } from '../outside/outside.module';
import { SettingsModule } from '../settings/settings.module';
import { LoginFallback } from './login-fallback';
import { LoginSupply } from './login-supply';
import { Refresher } from './refresher';
import { RunnerLog } from './runner-log';
import { RunnerStatusService } from './runner-status.service';
import { RunnerController } from './runner.controller';
import { RunnerService } from './runner.service';
import { Runners } from './runners';

const SHARED = [LoginSupply, RunnerLog, Runners, RunnerService];

@Module({
  imports: [AlertsModule, AuditModule, OutsideModule, SettingsModule, VaultModule],
  controllers: [RunnerController],
  providers: [...SHARED, LoginFallback, Refresher, RunnerStatusService],
  exports: SHARED,
})
export class RunnerModule {}
