import type { OverviewResponse } from '@codex-fleet/contracts';
import { queryOptions, useQuery } from '@tanstack/react-query';
import { api } from './api';

const overviewQuery = queryOptions({
  queryKey: ['overview'],
  queryFn: ({ signal }) => api.get<OverviewResponse>('/admin/overview', signal),
});

export const useOverview = () => useQuery(overviewQuery);
