import { type DynamicModule, Module, type ValueProvider } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { ScheduleModule } from '@nestjs/schedule';
import { AccessModule } from './access/access.module';
import { AdminGuard } from './access/admin.guard';
import { AccountModule } from './account/account.module';
import { AuthModule } from './auth/auth.module';
import { DocumentsModule } from './documents/documents.module';
import { HealthModule } from './health/health.module';
import { ImportModule } from './import/import.module';
import { McpModule } from './mcp/mcp.module';
import { MonitoringModule } from './monitoring/monitoring.module';
import { OverviewModule } from './overview/overview.module';
import { KillSwitchGuard } from './policy/kill-switch.guard';
import { PolicyModule } from './policy/policy.module';
import { GlobalLimitGuard } from './rate-limit/global-limit.guard';
import { RateLimitModule } from './rate-limit/rate-limit.module';
import { SyncModule } from './sync/sync.module';

/** In the order they run, before any guard of a route's own. */
const GUARDS = [KillSwitchGuard, GlobalLimitGuard, AdminGuard];

@Module({
  imports: [
    ScheduleModule.forRoot(),
    // Express tries routes in this order, so the busiest come first.
    HealthModule,
    SyncModule,
    AuthModule,
    AccessModule,
    PolicyModule,
    RateLimitModule,
    OverviewModule,
    DocumentsModule,
    McpModule,
    AccountModule,
    MonitoringModule,
    ImportModule,
  ],
  providers: GUARDS.map((useExisting) => ({ provide: APP_GUARD, useExisting })),
})
export class AppModule {
  /** @param basics what exists before Nest does, and every module may inject */
  static with(basics: ValueProvider[]): DynamicModule {
    return { module: AppModule, global: true, providers: basics, exports: basics };
  }
}
