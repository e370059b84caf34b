import { Module } from '@nestjs/common';
import { AuditModule } from '../../../platform/audit/audit.module';
import { HostsModule } from '../../hosts/hosts.module';
import { JobsModule } from '../../../platform/jobs/jobs.module';
import { MemoriesController } from './memories.controller';
import { MemoriesService } from './memories.service';
import { MemoryParkingService } from './orphaned-memories.service';
import { MemorySearchService } from './memory-search.service';

@Module({
  imports: [AuditModule, HostsModule, JobsModule],
  controllers: [MemoriesController],
  providers: [MemoriesService, MemoryParkingService, MemorySearchService],
  exports: [MemoriesService, MemorySearchService],
})
export class MemoriesModule {}
