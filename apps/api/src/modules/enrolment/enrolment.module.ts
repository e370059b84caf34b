import { Module } from '@nestjs/common';
import { AuditModule } from '../../platform/audit/audit.module';
import { RateLimitModule } from '../../platform/rate-limit/rate-limit.module';
import { SettingsModule } from '../../platform/settings/settings.module';
import { AddressesModule } from '../addresses/addresses.module';
import { HostsModule } from '../hosts/hosts.module';
import { ReleasesModule } from '../releases/releases.module';
import { UsageModule } from '../usage/usage.module';
import { VaultModule } from '../vault/vault.module';
import { EnrolmentController } from './enrolment.controller';
import { EnrolmentService } from './enrolment.service';
import { Installer } from './installer';
import { JoinKeysController } from './join-keys.controller';
import { JoinKeysService } from './join-keys.service';
import { JoinController } from './join.controller';
import { JoinService } from './join.service';

@Module({
  imports: [
    AddressesModule,
    AuditModule,
    HostsModule,
    RateLimitModule,
    ReleasesModule,
    SettingsModule,
    UsageModule,
    VaultModule,
  ],
  controllers: [EnrolmentController, JoinController, JoinKeysController],
  providers: [EnrolmentService, Installer, JoinKeysService, JoinService],
})
export class EnrolmentModule {}
