import { Module } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { AuditModule } from '../audit/audit.module';
import { Config } from '../config/config';
import { SettingsModule } from '../settings/settings.module';
import { GlobalLimitGuard } from './global-limit.guard';
import { RateLimitsService } from './rate-limits.service';
import { SharedCounters } from './shared-counters';
import { WindowCounters } from './window-counters';

@Module({
  imports: [AuditModule, SettingsModule],
  providers: [
    WindowCounters,
    SharedCounters,
    RateLimitsService,
    {
      // A factory, because the throttler's own injection tokens would be inherited.
      provide: GlobalLimitGuard,
      inject: [Config, SharedCounters, Reflector, RateLimitsService],
      useFactory: (...needs: ConstructorParameters<typeof GlobalLimitGuard>) => new GlobalLimitGuard(...needs),
    },
  ],
  exports: [RateLimitsService, GlobalLimitGuard],
})
export class RateLimitModule {}
