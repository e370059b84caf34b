import { Module } from '@nestjs/common';
import { Config } from '../config/config';
import { SettingsModule } from '../settings/settings.module';
import { SettingsService } from '../settings/settings.service';
import { SecretBox } from './secret-box';
import { unlock } from './unlock';

@Module({
  imports: [SettingsModule],
  providers: [{ provide: SecretBox, inject: [Config, SettingsService], useFactory: unlock }],
  exports: [SecretBox],
})
export class SecretsModule {}
