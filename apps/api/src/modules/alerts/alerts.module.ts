import { Module } from '@nestjs/common';
import { AuditModule } from '../../platform/audit/audit.module';
import { JobsModule } from '../../platform/jobs/jobs.module';
import { OutsideModule } from '../../platform/outside/outside.module';
import { SecretsModule } from '../../platform/secrets/secrets.module';
import { SettingsModule } from '../../platform/settings/settings.module';
import { AlertSender } from './alert-sender';
import { AlertsService } from './alerts.service';
import { WebhooksController } from './webhooks.controller';
import { WebhooksService } from './webhooks.service';

@Module({
  imports: [AuditModule, JobsModule, OutsideModule, SecretsModule, SettingsModule],
  controllers: [WebhooksController],
  providers: [AlertSender, AlertsService, WebhooksService],
  exports: [AlertsService],
})
export class AlertsModule {}
