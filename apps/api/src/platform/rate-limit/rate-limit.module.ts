import { Module } from '@nestjs/common';
import { AuditModule } from '../audit/audit.module';
import { SettingsModule } from '../settings/settings.module';
import { GlobalLimitGuard } from './global-limit.guard';
import { RateLimitsService } from './rate-limits.service';
import { SharedCounters } from './shared-counters';
import { WindowCounters } from './window-counters';

@Module({
  imports: [AuditModule, SettingsModule],
  providers: [WindowCounters, SharedCounters, RateLimitsService, GlobalLimitGuard],
  exports: [RateLimitsService, GlobalLimitGuard],
})
export class RateLimitModule {}
