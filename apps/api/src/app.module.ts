import { type DynamicModule, Module, type ValueProvider } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { ScheduleModule } from '@nestjs/schedule';
import { AdminModule } from './modules/admin/admin.module';
import { AuthModule } from './modules/auth/auth.module';
import { DocumentsModule } from './modules/documents/documents.module';
import { EnrolmentModule } from './modules/enrolment/enrolment.module';
import { ImportedModule } from './modules/imported/imported.module';
import { LinkModule } from './modules/link/link.module';
import { McpModule } from './modules/mcp/mcp.module';
import { MonitoringModule } from './modules/monitoring/monitoring.module';
import { KillSwitchGuard } from './modules/policy/kill-switch.guard';
import { PolicyModule } from './modules/policy/policy.module';
import { SyncModule } from './modules/sync/sync.module';
import { AccessModule } from './platform/access/access.module';
import { AdminGuard } from './platform/access/admin.guard';
import { HealthModule } from './platform/health/health.module';
import { GlobalLimitGuard } from './platform/rate-limit/global-limit.guard';
import { RateLimitModule } from './platform/rate-limit/rate-limit.module';

/** In the order they run, before any guard of a route's own. */
const GUARDS = [KillSwitchGuard, GlobalLimitGuard, AdminGuard];

@Module({
  imports: [
    ScheduleModule.forRoot(),
    // Express tries routes in this order, so the busiest come first.
    HealthModule,
    SyncModule,
    AuthModule,
    EnrolmentModule,
    LinkModule,
    AccessModule,
    PolicyModule,
    RateLimitModule,
    AdminModule,
    DocumentsModule,
    McpModule,
    MonitoringModule,
    ImportedModule,
  ],
  providers: GUARDS.map((useExisting) => ({ provide: APP_GUARD, useExisting })),
})
export class AppModule {
  /** @param basics what exists before Nest does, and every module may inject */
  static with(basics: ValueProvider[]): DynamicModule {
    return { module: AppModule, global: true, providers: basics, exports: basics };
  }
}
