import { Module } from '@nestjs/common';
import { AuditModule } from '../../platform/audit/audit.module';
import { JobsModule } from '../../platform/jobs/jobs.module';
import { OutsideModule } from '../../platform/outside/outside.module';
import { SettingsModule } from '../../platform/settings/settings.module';
import { RunnerModule } from '../runner/runner.module';
import { UsageModule } from '../usage/usage.module';
import { VaultModule } from '../vault/vault.module';
import { AccountController } from './account.controller';
import { AccountService } from './account.service';
import { QuotaClient } from './quota-client';
import { QuotaReportsService } from './quota-reports.service';
import { QuotaController } from './quota.controller';
import { QuotaService } from './quota.service';

@Module({
  imports: [AuditModule, JobsModule, OutsideModule, RunnerModule, SettingsModule, UsageModule, VaultModule],
  controllers: [QuotaController, AccountController],
  providers: [AccountService, QuotaClient, QuotaService, QuotaReportsService],
  exports: [QuotaService],
})
export class QuotaModule {}
