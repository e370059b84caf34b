import type { HostFilter } from '@codex-fleet/contracts';
import { Equal, type FindOptionsWhere, IsNull, MoreThan, Or } from 'typeorm';
import type { HostEntity } from './host.entity';

export const HOST_FILTERS = ['insecure', 'open', 'shared', 'pending', 'vip', 'old_wrapper'] as const;

export function whereFor(filter: HostFilter | undefined, now: number): FindOptionsWhere<HostEntity> {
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
  }
}
