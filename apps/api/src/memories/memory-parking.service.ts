import { DAY } from '@codex-fleet/service/time';
import { Injectable } from '@nestjs/common';
import { LessThan } from 'typeorm';
import { Database } from '../database/database';
import { type HostHook, HostsService } from '../hosts/hosts.service';
import { PruningService } from '../hosts/pruning.service';
import { JobsService } from '../jobs/jobs.service';
import { MemoryEntity } from './memory.entity';

const PARKED_FOR = 90 * DAY;

const expired = () => ({ parkedAt: LessThan(Date.now() - PARKED_FOR) });

export const unparkMemories: HostHook = async ({ manager }, host) => {
  const parked = { parkedFor: host.foldedFqdn };
  await manager.delete(MemoryEntity, { ...parked, ...expired() });
  await manager.update(MemoryEntity, parked, { hostId: host.id, parkedFor: null, parkedAt: null });
};

/** Nobody chose to lose a pruned host's memories, so they wait for its name to enrol again. */
@Injectable()
export class MemoryParkingService {
  constructor(database: Database, hosts: HostsService, pruning: PruningService, jobs: JobsService) {
    pruning.onPruning.push(({ manager }, host) =>
      manager.update(
        MemoryEntity,
        { hostId: host.id },
        { hostId: null, parkedFor: host.foldedFqdn, parkedAt: Date.now() },
      ),
    );
    hosts.onCreated.push(unparkMemories);
    jobs.defineRetention('parked memories', () =>
      database.write(({ manager }) => manager.delete(MemoryEntity, expired())),
    );
  }
}
