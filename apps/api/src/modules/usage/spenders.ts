import { usageIdOfJoinKey } from '@codex-fleet/contracts';
import type { EntityManager } from 'typeorm';
import type { Host } from '../hosts/host.entity';
import { JoinKeyEntity } from '../hosts/join-key.entity';

/** Whom usage is counted for: its host, or for an ephemeral one its join key, so that jobs add no rows to the totals. */
export interface Spender {
  hostId: number;
  fqdn: string;
}

export const spenderIdOf = ({ id, ephemeral, joinKeyId }: Host): number =>
  ephemeral && joinKeyId !== null ? usageIdOfJoinKey(joinKeyId) : id;

export async function spenderOf(manager: EntityManager, host: Host): Promise<Spender> {
  const hostId = spenderIdOf(host);
  if (hostId === host.id) return { hostId, fqdn: host.fqdn };
  return { hostId, fqdn: (await manager.findOneByOrFail(JoinKeyEntity, { id: host.joinKeyId ?? 0 })).name };
}
