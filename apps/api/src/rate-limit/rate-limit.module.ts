import { Module } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { AuditModule } from '../audit/audit.module';
import { Config } from '../config/config';
import { GlobalLimitGuard } from './global-limit.guard';
import { RateLimitsService } from './rate-limits.service';
import { WindowCounters } from './window-counters';

@Module({
  imports: [AuditModule],
  providers: [
    WindowCounters,
    RateLimitsService,
    {
      // A factory, because the throttler's own injection tokens would be inherited.
      provide: GlobalLimitGuard,
      inject: [Config, WindowCounters, Reflector, RateLimitsService],
      useFactory: (...needs: ConstructorParameters<typeof GlobalLimitGuard>) => new GlobalLimitGuard(...needs),
    },
  ],
  exports: [RateLimitsService, GlobalLimitGuard],
})
export class RateLimitModule {}
