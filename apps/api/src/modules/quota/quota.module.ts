import { Module } from '@nestjs/common';
import { AuditModule } from '../../platform/audit/audit.module';
import { VaultModule } from '../vault/vault.module';
import { OutsideModule } from '../../platform/outside/outside.module';
import { RunnerModule } from '../runner/runner.module';
import { SettingsModule } from '../../platform/settings/settings.module';
import { UsageModule } from '../usage/usage.module';
import { QuotaClient } from './quota-client';
import { QuotaReportsService } from './quota-reports.service';
import { QuotaController } from './quota.controller';
import { QuotaService } from './quota.service';

@Module({
  imports: [AuditModule, OutsideModule, RunnerModule, SettingsModule, UsageModule, VaultModule],
  controllers: [QuotaController],
  providers: [QuotaClient, QuotaService, QuotaReportsService],
  exports: [QuotaService],
})
export class QuotaModule {}
