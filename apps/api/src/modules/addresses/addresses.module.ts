import { Module } from '@nestjs/common';
import { AuditModule } from '../../platform/audit/audit.module';
import { SecretsModule } from '../../platform/secrets/secrets.module';
import { SettingsModule } from '../../platform/settings/settings.module';
import { HostsModule } from '../hosts/hosts.module';
import { AddressesController } from './addresses.controller';
import { AddressesService } from './addresses.service';
import { AuthorityService } from './authority.service';
import { CommandAddresses } from './command-address';
import { Listeners } from './listeners';
import { MovesService } from './moves.service';

@Module({
  imports: [AuditModule, HostsModule, SecretsModule, SettingsModule],
  controllers: [AddressesController],
  providers: [AddressesService, AuthorityService, CommandAddresses, Listeners, MovesService],
  exports: [AddressesService, CommandAddresses],
})
export class AddressesModule {}
