import type { WireTime } from './envelope';
import type { LatestUsage, UsageTotals } from './usage';

export interface UsageRow extends LatestUsage {
  id: number;
  host_id: number;
  fqdn: string;
  service_tier: string | null;
  thread_id: string | null;
  occurred_at: WireTime;
}

export interface RecentUsageResponse {
  usages: UsageRow[];
}

export interface IngestRow extends Omit<LatestUsage, 'ingest_id' | 'model' | 'line'> {
  id: number;
  host_id: number;
  fqdn: string;
  entries: number;
  client_ip: string | null;
  /** JSON text. */
  payload: string;
}

export interface IngestsResponse {
  items: IngestRow[];
  total: number;
  page: number;
  per_page: number;
  pages: number;
  currency: string;
}

export interface LineTotals extends UsageTotals {
  line: string;
}

export interface TokensResponse {
  tokens: LineTotals[];
}

export interface BreakdownRow extends UsageTotals {
  /** A host's name or a model's. Null for entries that name no model. */
  name: string | null;
}

export interface BreakdownResponse {
  by: 'host' | 'model';
  from: string | null;
  to: string | null;
  currency: string;
  rows: BreakdownRow[];
}

export type SeriesGrouping = 'kind' | 'model' | 'host';

export interface UsageSeries {
  /** Null for the sum of all but the largest. */
  name: string | null;
  /** One figure for each of the answer's `days`. */
  tokens: number[];
  costs: number[];
}

export interface UsageSeriesResponse {
  days: string[];
  currency: string;
  series: UsageSeries[];
}
