import { Module } from '@nestjs/common';
import { AuditModule } from '../../platform/audit/audit.module';
import { RateLimitModule } from '../../platform/rate-limit/rate-limit.module';
import { HostsModule } from '../hosts/hosts.module';
import { ReleasesModule } from '../releases/releases.module';
import { EnrolmentController } from './enrolment.controller';
import { EnrolmentService } from './enrolment.service';

@Module({
  imports: [AuditModule, HostsModule, RateLimitModule, ReleasesModule],
  controllers: [EnrolmentController],
  providers: [EnrolmentService],
})
export class EnrolmentModule {}
