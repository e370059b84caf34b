import type { AuthDocument, ClientIdentity, FleetStatus, HostStatus } from './auth';
import type { HostPrices } from './cost';
import type { RetrieveAgentsResponse, RetrieveConfigResponse, SlashCommand } from './documents';
import type { WireTime } from './envelope';
import type { LoginHealth } from './login';
import type { QuotaReading } from './quota';

/**
 * `launch` counts as `/auth` does. `background` does too, but does not hold an insecure host's window open.
 * `renewal` keeps a running Codex's token fresh: it counts as nothing, and gets no documents.
 */
export type SyncPurpose = 'launch' | 'background' | 'renewal';

/** The hashes of the fleet's documents as the host last got them. */
export interface HeldDocuments {
  agents_sha256?: string;
  config_sha256?: string;
  /** By file name. */
  slash_commands?: Record<string, string>;
}

export interface SyncRequest extends ClientIdentity, HeldDocuments {
  purpose?: SyncPurpose;
  /** The server's address as the host has it. */
  server_url?: string;
  /** Of the host's auth.json, as compact JSON in file order. */
  auth_digest?: string;
  /** A login that the host found. The fleet takes it if it has none, or if it is a newer one of the same account that OpenAI accepts. */
  offer?: AuthDocument;
  /** Makes `offer` the fleet's login whatever it is. For secure hosts only. */
  replace?: boolean;
  /** OpenAI has rejected the token that the host holds. If that is the fleet's, the server checks it before it answers. */
  rejected?: boolean;
  /** The host's run does not use the login, so the server answers without waiting for a refresh. */
  needs_no_login?: boolean;
  /** The ids of up to 16 of the latest usage entries that the fleet has acknowledged. */
  usage_ids?: string[];
  /** Of the prices that the host has, or any other hash. Without it, the answer has none. */
  prices_sha256?: string;
}

/** `held`: the fleet has or had that very login. After `declined`, the host's copy may be the only one. */
export type OfferResult = 'taken' | 'held' | 'declined';

export interface SyncedLogin extends LoginHealth {
  status: 'missing' | 'valid' | 'outdated';
  /** Left out when `auth_digest` shows that the host has it, and when it is of less use than any that the host may have. */
  auth?: AuthDocument;
  offer?: OfferResult;
  /** Why it was declined. */
  offer_reason?: string;
  /** When a host whose Codex is running should ask again. */
  renew_in_seconds: number;
}

export interface SyncedDocuments {
  agents: RetrieveAgentsResponse;
  config: RetrieveConfigResponse;
  slash_commands: {
    changed: SlashCommand[];
    /** Of those that the host named, the retired ones. */
    removed: string[];
    /** And those that the fleet never had, as after losing its database. The host's copy may be the last. */
    unknown: string[];
  };
}

export interface SyncResponse extends HostStatus, FleetStatus {
  login: SyncedLogin;
  documents?: SyncedDocuments;
  chatgpt_usage: QuotaReading;
  /** Of the costs in `token_usage_month`. */
  currency: string;
  server_time: WireTime;
  /** The fleet lacks one of `usage_ids`, as after a restore, so the host should send its usage again. */
  usage_missing?: boolean;
  prices?: HostPrices;
}
