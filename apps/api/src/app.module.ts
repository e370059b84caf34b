import { type DynamicModule, Module, type ValueProvider } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { ScheduleModule } from '@nestjs/schedule';
import { AccessModule } from './platform/access/access.module';
import { AdminGuard } from './platform/access/admin.guard';
import { AccountModule } from './modules/quota/account.module';
import { AuthModule } from './modules/auth/auth.module';
import { DocumentsModule } from './modules/documents/documents.module';
import { HealthModule } from './platform/health/health.module';
import { ImportModule } from './modules/imported/imported.module';
import { McpModule } from './modules/mcp/mcp.module';
import { MonitoringModule } from './modules/monitoring/monitoring.module';
import { OverviewModule } from './modules/admin/admin.module';
import { KillSwitchGuard } from './modules/policy/kill-switch.guard';
import { PolicyModule } from './modules/policy/policy.module';
import { GlobalLimitGuard } from './platform/rate-limit/global-limit.guard';
import { RateLimitModule } from './platform/rate-limit/rate-limit.module';
import { SyncModule } from './modules/sync/sync.module';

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
