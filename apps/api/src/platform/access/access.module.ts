import { Module } from '@nestjs/common';
import { AuditModule } from '../audit/audit.module';
import { Config } from '../config/config';
import { JobsModule } from '../jobs/jobs.module';
import { SettingsModule } from '../settings/settings.module';
import { AdminToken } from './admin-token';
import { AdminGuard } from './admin.guard';
import { SessionCookie } from './session-cookie';
import { SessionController } from './session.controller';
import { SessionsService } from './sessions.service';

@Module({
  imports: [AuditModule, JobsModule, SettingsModule],
  controllers: [SessionController],
  providers: [
    SessionsService,
    SessionCookie,
    { provide: AdminToken, inject: [Config], useFactory: (config: Config) => AdminToken.readOrGenerate(config) },
    AdminGuard,
  ],
  exports: [AdminGuard],
})
export class AccessModule {}
