import { Injectable } from '@nestjs/common';
import { LessThan } from 'typeorm';
import { Database } from '../../../platform/database/database';
import { JobsService } from '../../../platform/jobs/jobs.service';
import { type HostHook, HostsService } from '../../hosts/hosts.service';
import { PruningService } from '../../hosts/pruning.service';
import { MemoryEntity } from './memory.entity';

const ORPHANS_KEPT_DAYS = 90;

export const adoptOrphanedMemories: HostHook = ({ manager }, host) =>
  manager.update(MemoryEntity, { parkedFor: host.foldedFqdn }, { hostId: host.id, parkedFor: null, parkedAt: null });

/** Nobody chose to lose a pruned host's memories, so they wait for its name to enrol again. */
@Injectable()
export class OrphanedMemoriesService {
  constructor(database: Database, hosts: HostsService, pruning: PruningService, jobs: JobsService) {
    pruning.onPruning.push(({ manager }, host) =>
      manager.update(
        MemoryEntity,
        { hostId: host.id },
        { hostId: null, parkedFor: host.foldedFqdn, parkedAt: Date.now() },
      ),
    );
    hosts.onCreated.push(adoptOrphanedMemories);
    jobs.defineRetention('parked memories', ORPHANS_KEPT_DAYS, ({ cutoff }) =>
      database.write(({ manager }) => manager.delete(MemoryEntity, { parkedAt: LessThan(cutoff) })),
    );
  }
}
