import type { HostFilter } from '@codex-fleet/contracts';
import { Equal, type FindOptionsWhere, IsNull, MoreThan, Not, Or } from 'typeorm';
import type { HostEntity } from './host.entity';

export const HOST_FILTERS = [
  'insecure',
  'open',
  'shared',
  'pending',
  'vip',
  'old_wrapper',
  'refused',
  'ephemeral',
] as const;

function conditionOf(filter: HostFilter | undefined, now: number): FindOptionsWhere<HostEntity> {
  switch (filter) {
    case undefined:
      return {};
    case 'insecure':
      return { secure: false };
    case 'open':
      return { secure: false, insecureEnabledUntil: MoreThan(now) };
    case 'shared':
      return { apiCalls: MoreThan(0), credentialMode: Or(IsNull(), Equal('shared' as const)) };
    case 'pending':
      return { apiCalls: 0 };
    case 'vip':
      return { vip: true };
    case 'old_wrapper':
      return { keepsOldWrapper: true };
    case 'refused':
      return { refusedAt: Not(IsNull()) };
    case 'ephemeral':
      return { ephemeral: true };
  }
}

export interface HostSelection {
  only?: HostFilter;
  joinKeyId?: number;
}

/** Ephemeral hosts come in thousands, so they are found only when they are asked for. */
export const whereFor = ({ only, joinKeyId }: HostSelection, now: number): FindOptionsWhere<HostEntity> => ({
  ...(joinKeyId ? { joinKeyId } : { ephemeral: false }),
  ...conditionOf(only, now),
});
