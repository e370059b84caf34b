import { Module } from '@nestjs/common';
import { Config } from '../config/config';
import { Installation, loadInstallation } from './installation';
import { SettingsService } from './settings.service';

@Module({
  providers: [
    SettingsService,
    { provide: Installation, inject: [Config, SettingsService], useFactory: loadInstallation },
  ],
  exports: [SettingsService, Installation],
})
export class SettingsModule {}
