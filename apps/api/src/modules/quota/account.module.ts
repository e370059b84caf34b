import { Module } from '@nestjs/common';
import { AuditModule } from '../../platform/audit/audit.module';
import { VaultModule } from '../vault/vault.module';
import { QuotaModule } from './quota.module';
import { RunnerModule } from '../runner/runner.module';
import { AccountController } from './account.controller';
import { AccountService } from './account.service';

@Module({
  imports: [AuditModule, QuotaModule, RunnerModule, VaultModule],
  controllers: [AccountController],
  providers: [AccountService],
})
export class AccountModule {}
