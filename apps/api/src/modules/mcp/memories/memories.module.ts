import { Module } from '@nestjs/common';
import { AuditModule } from '../../../platform/audit/audit.module';
import { JobsModule } from '../../../platform/jobs/jobs.module';
import { HostsModule } from '../../hosts/hosts.module';
import { MemoriesController } from './memories.controller';
import { MemoriesService } from './memories.service';
import { MemorySearchService } from './memory-search.service';
import { OrphanedMemoriesService } from './orphaned-memories.service';

@Module({
  imports: [AuditModule, HostsModule, JobsModule],
  controllers: [MemoriesController],
  providers: [MemoriesService, OrphanedMemoriesService, MemorySearchService],
  exports: [MemoriesService, MemorySearchService],
})
export class MemoriesModule {}
