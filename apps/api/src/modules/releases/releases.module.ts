import { Module } from '@nestjs/common';
import { AuditModule } from '../../platform/audit/audit.module';
import { JobsModule } from '../../platform/jobs/jobs.module';
import { OutsideModule } from '../../platform/outside/outside.module';
import { RateLimitModule } from '../../platform/rate-limit/rate-limit.module';
import { SettingsModule } from '../../platform/settings/settings.module';
import { AddressesModule } from '../addresses/addresses.module';
import { HostsModule } from '../hosts/hosts.module';
import { PolicyModule } from '../policy/policy.module';
import { RunnerModule } from '../runner/runner.module';
import { CodexReleaseService } from './codex-release.service';
import { VersionsController } from './versions.controller';
import { VersionsService } from './versions.service';
import { WrapperController } from './wrapper.controller';
import { WrapperService } from './wrapper.service';

@Module({
  imports: [
    AddressesModule,
    AuditModule,
    HostsModule,
    JobsModule,
    OutsideModule,
    PolicyModule,
    RateLimitModule,
    RunnerModule,
    SettingsModule,
  ],
  controllers: [VersionsController, WrapperController],
  providers: [CodexReleaseService, VersionsService, WrapperService],
  exports: [VersionsService],
})
export class ReleasesModule {}
