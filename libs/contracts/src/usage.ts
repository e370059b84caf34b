import type { WireTime } from './envelope';
import type { PriceSource } from './prices';

export const USAGE_LIMITS = {
  entriesPerRequest: 1000,
  tokensPerCount: 10_000_000_000,
  /** For `id`, `model`, `service_tier` and `thread_id`. */
  labelLength: 190,
} as const;

/** Printable ASCII with no spaces, which every database compares alike. */
export const USAGE_LABEL = new RegExp(`^[!-~]{1,${USAGE_LIMITS.labelLength}}$`);

/**
 * `input` excludes `cached` and includes `cache_write`; `output` includes `reasoning`;
 * `total` is `input + output`.
 */
export interface TokenCounts {
  total: number;
  input: number;
  output: number;
  cached: number;
  cache_write: number;
  reasoning: number;
}

type Nullable<Fields> = { [Name in keyof Fields]: Fields[Name] | null };

/** The total that people are shown. As in other tools, it includes cached input, which `total` leaves out. */
export const allTokensOf = ({ total, cached }: Nullable<Pick<TokenCounts, 'total' | 'cached'>>): number =>
  (total ?? 0) + (cached ?? 0);

export interface UsageEntryRequest extends Partial<TokenCounts> {
  /** Unique across the fleet. An entry whose id was seen before is acknowledged and not counted. */
  id?: string;
  occurred_at?: string;
  model?: string;
  service_tier?: string;
  thread_id?: string;
  line?: string;
}

export interface UsageBatchRequest {
  usages: UsageEntryRequest[];
  /** As on `/sync`: the ids of some earlier entries that the fleet has acknowledged. */
  usage_ids?: string[];
}

export interface RecordedUsage extends Nullable<TokenCounts> {
  id: string | null;
  duplicate: boolean;
  recorded_at: WireTime;
  occurred_at: WireTime;
  line: string | null;
  /** Null when the model has no price. */
  cost: number | null;
  model: string | null;
  service_tier: string | null;
  thread_id: string | null;
}

export interface UsageRecorded {
  host_id: number;
  /** Entries counted by this request, which leaves out the duplicates. */
  recorded: number;
  duplicates: number;
  /** Of the duplicates, those that brought a model or a tier which the stored entry lacked. */
  corrected: number;
  /** Before this report, the fleet lacked one of `usage_ids`. */
  usage_missing?: boolean;
  ingest_id: number | null;
  cost: number | null;
  usages: RecordedUsage[];
}

export interface UsageNotRecorded {
  recorded: false;
  reason: string;
  /** False if the input is at fault, so that sending it again is of no use. */
  retry: boolean;
}

export type RecordUsageResponse = UsageRecorded | UsageNotRecorded;

export interface UsageTotals extends TokenCounts {
  cost: number;
  events: number;
  /** Events that `cost` leaves out, because their model has no price. */
  unpriced_events: number;
}

export interface LatestUsage extends Nullable<TokenCounts> {
  ingest_id: number;
  cost: number | null;
  model: string | null;
  line: string | null;
  created_at: WireTime;
}

export interface PriceInfo {
  model: string;
  currency: string;
  input_price_per_1k: number;
  output_price_per_1k: number;
  cached_price_per_1k: number;
  source_url: string | null;
  source: PriceSource;
  /** For built-in prices, the day they were compiled. */
  fetched_at: WireTime;
}

export interface ByTokenKind {
  input: number;
  output: number;
  cached: number;
  total: number;
}

export interface CostHistoryPoint {
  /** A UTC day, `YYYY-MM-DD`. */
  date: string;
  tokens: ByTokenKind;
  costs: ByTokenKind;
}

export interface CostHistoryResponse {
  days: number;
  since: WireTime | null;
  until: WireTime;
  currency: string;
  pricing: PriceInfo;
  has_pricing: boolean;
  points: CostHistoryPoint[];
}
