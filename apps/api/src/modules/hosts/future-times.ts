import { CLOCK_SLACK } from '@codex-fleet/util/time';
import { type EntityManager, type FindOptionsWhere, MoreThan } from 'typeorm';
import { HostEntity } from './host.entity';

/** A host that was last changed under a clock that was ahead would never be pruned, and its window would never close. */
export async function forgetFutureTimes(
  manager: EntityManager,
  only: Pick<FindOptionsWhere<HostEntity>, 'id'> = {},
): Promise<void> {
  const now = Date.now();
  const future = MoreThan(now + CLOCK_SLACK);
  await manager.update(HostEntity, { ...only, updatedAt: future }, { updatedAt: now, insecureEnabledUntil: null });
  await manager.update(HostEntity, { ...only, lastSeenAt: future }, { lastSeenAt: now });
}
