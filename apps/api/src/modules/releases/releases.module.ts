import { Module } from '@nestjs/common';
import { AuditModule } from '../../platform/audit/audit.module';
import { HostsModule } from '../hosts/hosts.module';
import { OutsideModule } from '../../platform/outside/outside.module';
import { PolicyModule } from '../policy/policy.module';
import { RateLimitModule } from '../../platform/rate-limit/rate-limit.module';
import { RunnerModule } from '../runner/runner.module';
import { SettingsModule } from '../../platform/settings/settings.module';
import { CodexReleaseService } from './codex-release.service';
import { EnrolmentController } from '../enrolment/enrolment.controller';
import { EnrolmentService } from '../enrolment/enrolment.service';
import { ReleasesController } from './versions.controller';
import { VersionsService } from './versions.service';
import { WrapperService } from './wrapper.service';

@Module({
  imports: [AuditModule, HostsModule, OutsideModule, PolicyModule, RateLimitModule, RunnerModule, SettingsModule],
  controllers: [ReleasesController, EnrolmentController],
  providers: [CodexReleaseService, EnrolmentService, VersionsService, WrapperService],
  exports: [VersionsService],
})
export class ReleasesModule {}
