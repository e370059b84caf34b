import type {
  BreakdownResponse,
  IngestsResponse,
  PriceRates,
  PricesResponse,
  UsageSeriesResponse,
} from '@codex-fleet/contracts';
import { type Params, useDelete, useGet, usePost } from '../../shared/queries';

export const useSeries = (params: Params) => useGet<UsageSeriesResponse>('usage/series', params);
export const useBreakdown = (params: Params) => useGet<BreakdownResponse>('usage/breakdown', params);
export const useReports = (params: Params) => useGet<IngestsResponse>('usage/ingests', params);
export const usePrices = () => useGet<PricesResponse>('prices', undefined, { refetchInterval: false });
export const useSetPrice = () => usePost<PricesResponse, Partial<PriceRates> & { model: string }>('prices');
export const useRemovePrice = (model: string) => useDelete(`prices/${encodeURIComponent(model)}`);
export const useReadPriceFeed = () => usePost('prices/refresh');
