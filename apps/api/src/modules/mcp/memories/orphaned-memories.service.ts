import { Injectable } from '@nestjs/common';
import { LessThan } from 'typeorm';
import { Database } from '../../../platform/database/database';
import { JobsService } from '../../../platform/jobs/jobs.service';
import { hasJoined } from '../../hosts/host.entity';
import type { HostHook } from '../../hosts/hosts.service';
import { PruningService } from '../../hosts/pruning.service';
import { RegistrationService } from '../../hosts/registration.service';
import { MemoryEntity } from './memory.entity';

const ORPHANS_KEPT_DAYS = 90;

export const adoptOrphanedMemories: HostHook = ({ manager }, host) =>
  manager.update(MemoryEntity, { parkedFor: host.foldedFqdn }, { hostId: host.id, parkedFor: null, parkedAt: null });

/** Nobody chose to lose a pruned host's memories, so they wait for its name to enrol again. */
@Injectable()
export class OrphanedMemoriesService {
  constructor(database: Database, registration: RegistrationService, pruning: PruningService, jobs: JobsService) {
    pruning.onPruning.push(async ({ manager }, host) => {
      // Whoever has a join key chooses the name, and must not leave memories for an admin's later host of that name.
      if (hasJoined(host)) return;
      const parked = { hostId: null, parkedFor: host.foldedFqdn, parkedAt: Date.now() };
      await manager.update(MemoryEntity, { hostId: host.id }, parked);
    });
    registration.onCreated.push(adoptOrphanedMemories);
    jobs.defineRetention('parked memories', ORPHANS_KEPT_DAYS, ({ cutoff }) =>
      database.write(({ manager }) => manager.delete(MemoryEntity, { parkedAt: LessThan(cutoff) })),
    );
  }
}
