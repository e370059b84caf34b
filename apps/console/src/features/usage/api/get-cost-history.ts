import type { CostHistoryResponse } from '@codex-fleet/contracts';
import { queryOptions, useQuery } from '@tanstack/react-query';
import { api } from '../../../shared/api';

const costHistoryQuery = (days: number) =>
  queryOptions({
    queryKey: ['cost-history', days],
    queryFn: ({ signal }) => api.get<CostHistoryResponse>(`/admin/usage/cost-history?days=${days}`, signal),
  });

export const useCostHistory = (days: number) => useQuery(costHistoryQuery(days));
