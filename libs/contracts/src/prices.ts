import type { WireTime } from './envelope';

/** In order of precedence. */
export type PriceSource = 'admin' | 'feed' | 'environment' | 'built-in';

/** Standard rates, per million tokens. */
export interface PriceRates {
  input: number;
  cached: number;
  cache_write: number;
  output: number;
}

export interface ListedPrice extends PriceRates {
  model: string;
  source: PriceSource;
  since: WireTime;
}

export interface PricesResponse {
  currency: string;
  prices: ListedPrice[];
  feed: { configured: boolean; fetched_at: WireTime | null; error: string | null };
}
