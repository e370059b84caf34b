import { Module } from '@nestjs/common';
import { AuditModule } from '../../platform/audit/audit.module';
import { SettingsModule } from '../../platform/settings/settings.module';
import { KillSwitchGuard } from './kill-switch.guard';
import { PolicyController } from './policy.controller';
import { PolicyService } from './policy.service';

@Module({
  imports: [AuditModule, SettingsModule],
  controllers: [PolicyController],
  providers: [PolicyService, KillSwitchGuard],
  exports: [PolicyService, KillSwitchGuard],
})
export class PolicyModule {}
