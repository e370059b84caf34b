import { Module } from '@nestjs/common';
import { AuditModule } from '../audit/audit.module';
import { SecretsModule } from '../secrets/secrets.module';
import { SettingsModule } from '../settings/settings.module';
import { AddressBindingService } from './address-binding.service';
import { AdminHostController } from './admin-host.controller';
import { HostActivityService } from './host-activity.service';
import { HostUsersService } from './host-users.service';
import { HostController } from './host.controller';
import { HostsService } from './hosts.service';

const SERVICES = [HostsService, HostActivityService, HostUsersService, AddressBindingService];

@Module({
  imports: [AuditModule, SecretsModule, SettingsModule],
  controllers: [HostController, AdminHostController],
  providers: SERVICES,
  // Nest builds the guard behind `@HostRoute()` in the module that uses it, so its needs are exported too.
  exports: [...SERVICES, AuditModule, SettingsModule],
})
export class HostsModule {}
