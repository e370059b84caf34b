import { Module } from '@nestjs/common';
import { AuditModule } from '../../platform/audit/audit.module';
import { SettingsModule } from '../../platform/settings/settings.module';
import { AlertsModule } from '../alerts/alerts.module';
import { HostsModule } from '../hosts/hosts.module';
import { PolicyModule } from '../policy/policy.module';
import { QuotaModule } from '../quota/quota.module';
import { ReleasesModule } from '../releases/releases.module';
import { RunnerModule } from '../runner/runner.module';
import { UsageModule } from '../usage/usage.module';
import { VaultModule } from '../vault/vault.module';
import { AdminLoginController } from './admin-login.controller';
import { AdminLoginService } from './admin-login.service';
import { AuthController } from './auth.controller';
import { AuthService } from './auth.service';
import { CredentialModes } from './credential-modes';
import { DeviceLoginService } from './device-login.service';
import { HostLoginEffects } from './host-login-effects';
import { HostStatusService } from './host-status.service';
import { LoginIntake } from './login-intake';

const SHARED = [CredentialModes, HostLoginEffects, LoginIntake, HostStatusService];

@Module({
  imports: [
    AlertsModule,
    AuditModule,
    HostsModule,
    PolicyModule,
    QuotaModule,
    ReleasesModule,
    RunnerModule,
    SettingsModule,
    UsageModule,
    VaultModule,
  ],
  controllers: [AuthController, AdminLoginController],
  providers: [...SHARED, AdminLoginService, AuthService, DeviceLoginService],
  exports: SHARED,
})
export class AuthModule {}
