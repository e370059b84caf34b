import type { JoinKey, JoinKeyState } from '@codex-fleet/contracts';
import { wireTime } from '@codex-fleet/util/time';
import type { StoredJoinKey } from '../hosts/join-key.entity';

export function stateOf({ revokedAt, expiresAt, uses, maxUses }: StoredJoinKey, now: number): JoinKeyState {
  if (revokedAt !== null) return 'revoked';
  if (now >= expiresAt) return 'expired';
  return uses >= (maxUses ?? Infinity) ? 'used_up' : 'active';
}

export const toJoinKey = (key: StoredJoinKey): JoinKey => ({
  id: key.id,
  name: key.name,
  ephemeral: key.ephemeral,
  state: stateOf(key, Date.now()),
  uses: key.uses,
  max_uses: key.maxUses,
  expires_at: wireTime(key.expiresAt),
  created_at: wireTime(key.createdAt),
});
