import type { WireTime } from './envelope';
import type { UsageTotals } from './usage';

export const JOIN_KEY_VARIABLE = 'CDX_JOIN_KEY';
export const JOIN_KEY_HOURS = { usual: 720, most: 87_600 };
/** The code of the refusal that a joined host gets for what would change the fleet. */
export const JOINED_HOST = 'joined_host';

export type JoinKeyState = 'active' | 'expired' | 'used_up' | 'revoked';

export interface JoinKey {
  id: number;
  name: string;
  ephemeral: boolean;
  state: JoinKeyState;
  uses: number;
  max_uses: number | null;
  expires_at: WireTime;
  created_at: WireTime;
}

export interface ListedJoinKey extends JoinKey {
  /** How many of its hosts are in the fleet now. */
  hosts: number;
  /** What an ephemeral key's hosts have spent together. Other hosts are counted one by one. */
  token_usage_month: UsageTotals | null;
}

export interface JoinKeysResponse {
  join_keys: ListedJoinKey[];
}

export interface CreateJoinKeyRequest {
  name: string;
  ephemeral?: boolean;
  max_uses?: number;
  expires_in_hours?: number;
  /** One of the server's addresses, for the command. */
  address?: string;
}

export interface CreateJoinKeyResponse {
  join_key: JoinKey & { key: string };
  command: string;
  /** The same for where CDX_JOIN_KEY is set already, as from a secret store. */
  command_without_key: string;
  /** Why its hosts may not work. */
  warning?: string;
}

export interface RevokeJoinKeyResponse {
  join_key: JoinKey;
  removed_hosts: number;
}

export interface JoinRequest {
  /** If a host has it already, the new one gets it with a suffix. */
  name: string;
}

export interface JoinResponse {
  fqdn: string;
  api_key: string;
}

/** An ephemeral key's hosts are counted as one, whose `host_id` is the key's id below zero. */
export const usageIdOfJoinKey = (id: number): number => -id;
