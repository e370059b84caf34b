import type { WireTime } from './envelope';

/** What ChatGPT itself has counted, on every machine and in every app. */
export interface AccountResponse {
  fetched_at: WireTime;
  lifetime_tokens: number | null;
  peak_daily_tokens: number | null;
  daily_tokens: { date: string; tokens: number }[];
  /** Earned resets of the quota. Null if the account has no such thing. */
  resets_available: number | null;
}

export interface RedeemResetResponse {
  outcome: 'reset' | 'already_redeemed' | 'nothing_to_reset' | 'no_credit';
}

export type NudgeReason = 'credits' | 'usage_limit';

export interface NudgeResponse {
  status: 'sent' | 'cooldown_active';
}

export interface CatalogueModel {
  id: string;
  name: string;
  is_default: boolean;
  efforts: string[];
}

export interface ModelsResponse {
  /** Empty while the runner is off. */
  models: CatalogueModel[];
}
