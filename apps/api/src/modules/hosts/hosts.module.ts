import { Module } from '@nestjs/common';
import { AuditModule } from '../../platform/audit/audit.module';
import { JobsModule } from '../../platform/jobs/jobs.module';
import { RateLimitModule } from '../../platform/rate-limit/rate-limit.module';
import { SecretsModule } from '../../platform/secrets/secrets.module';
import { SettingsModule } from '../../platform/settings/settings.module';
import { AlertsModule } from '../alerts/alerts.module';
import { PolicyModule } from '../policy/policy.module';
import { AddressBindingService } from './address-binding.service';
import { AdminHostController } from './admin-host.controller';
import { CallerLimitsService } from './caller-limits.service';
import { HostActivityService } from './host-activity.service';
import { HostAdmissionService } from './host-admission.service';
import { HostChanges } from './host-changes';
import { HostUsersService } from './host-users.service';
import { HostController } from './host.controller';
import { HostsService } from './hosts.service';
import { PruningService } from './pruning.service';
import { RegistrationService } from './registration.service';

const SHARED = [
  HostsService,
  CallerLimitsService,
  HostActivityService,
  HostAdmissionService,
  HostChanges,
  HostUsersService,
  PruningService,
  RegistrationService,
  AddressBindingService,
];

@Module({
  imports: [AlertsModule, AuditModule, JobsModule, PolicyModule, RateLimitModule, SecretsModule, SettingsModule],
  controllers: [HostController, AdminHostController],
  providers: SHARED,
  exports: SHARED,
})
export class HostsModule {}
