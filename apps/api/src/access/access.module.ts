import { Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { AuditModule } from '../audit/audit.module';
import { Config } from '../config/config';
import { SettingsModule } from '../settings/settings.module';
import { AdminToken } from './admin-token';
import { AdminGuard } from './admin.guard';
import { SessionCookie } from './session-cookie';
import { SessionController } from './session.controller';
import { SessionsService } from './sessions.service';

@Module({
  imports: [AuditModule, SettingsModule],
  controllers: [SessionController],
  providers: [
    SessionsService,
    SessionCookie,
    { provide: AdminToken, inject: [Config], useFactory: (config: Config) => AdminToken.readOrGenerate(config) },
    { provide: APP_GUARD, useClass: AdminGuard },
  ],
})
export class AccessModule {}
