import { type DynamicModule, Module, type ValueProvider } from '@nestjs/common';
import { ScheduleModule } from '@nestjs/schedule';
import { AccessModule } from './access/access.module';
import { AuthModule } from './auth/auth.module';
import { HealthModule } from './health/health.module';
import { OverviewModule } from './overview/overview.module';

@Module({ imports: [ScheduleModule.forRoot(), AccessModule, HealthModule, AuthModule, OverviewModule] })
export class AppModule {
  /** @param basics what exists before Nest does, and every module may inject */
  static with(basics: ValueProvider[]): DynamicModule {
    return { module: AppModule, global: true, providers: basics, exports: basics };
  }
}
