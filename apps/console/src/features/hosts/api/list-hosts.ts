import type { ListHostsResponse } from '@codex-fleet/contracts';
import { queryOptions, useQuery } from '@tanstack/react-query';
import { api } from '../../../shared/api';

const hostsQuery = queryOptions({
  queryKey: ['hosts'],
  queryFn: ({ signal }) => api.get<ListHostsResponse>('/admin/hosts', signal),
});

export const useHosts = () => useQuery(hostsQuery);
