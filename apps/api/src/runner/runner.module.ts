import { Module } from '@nestjs/common';
import { AuditModule } from '../audit/audit.module';
import { VaultModule } from '../auth/vault.module';
import { OutsideModule } from '../outside/outside.module';
import { SettingsModule } from '../settings/settings.module';
import { RemoteRunner } from './remote-runner';
import { RunnerStatusService } from './runner-status.service';
import { RunnerController } from './runner.controller';
import { RunnerService } from './runner.service';

@Module({
  imports: [AuditModule, OutsideModule, SettingsModule, VaultModule],
  controllers: [RunnerController],
  providers: [RemoteRunner, RunnerService, RunnerStatusService],
  exports: [RunnerService],
})
export class RunnerModule {}
