import { Module } from '@nestjs/common';
import { HostsModule } from '../hosts/hosts.module';
import { EnrolmentController } from './enrolment.controller';
import { EnrolmentService } from './enrolment.service';
import { ReleasesController } from './releases.controller';
import { VersionsService } from './versions.service';
import { WrapperService } from './wrapper.service';

@Module({
  imports: [HostsModule],
  controllers: [ReleasesController, EnrolmentController],
  providers: [WrapperService, VersionsService, EnrolmentService],
  exports: [VersionsService],
})
export class ReleasesModule {}
