import { Module } from '@nestjs/common';
import { AuditModule } from '../audit/audit.module';
import { HostsModule } from '../hosts/hosts.module';
import { QuotaModule } from '../quota/quota.module';
import { ReleasesModule } from '../releases/releases.module';
import { RunnerModule } from '../runner/runner.module';
import { UsageModule } from '../usage/usage.module';
import { AuthController } from './auth.controller';
import { AuthService } from './auth.service';
import { StandingService } from './standing.service';
import { VaultModule } from './vault.module';

@Module({
  imports: [AuditModule, HostsModule, QuotaModule, ReleasesModule, RunnerModule, UsageModule, VaultModule],
  controllers: [AuthController],
  providers: [AuthService, StandingService],
})
export class AuthModule {}
