import type { HostFilter } from '@codex-fleet/contracts';
import { Equal, type FindOptionsWhere, IsNull, LessThan, MoreThan, Not, Or } from 'typeorm';
import type { HostEntity } from './host.entity';
import { whileOnline } from './presence';

export const HOST_FILTERS = [
  'insecure',
  'open',
  'shared',
  'pending',
  'vip',
  'old_wrapper',
  'refused',
  'ephemeral',
  'online',
  'token_ending',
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
    case 'online':
      return { onlineUntil: whileOnline(now) };
    case 'token_ending':
      // A shared host's Codex refreshes for itself, and a time-limited host keeps no token.
      return {
        credentialMode: 'brokered',
        secure: true,
        tokenWarningAt: LessThan(now),
        onlineUntil: Or(IsNull(), Not(whileOnline(now))),
      };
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
