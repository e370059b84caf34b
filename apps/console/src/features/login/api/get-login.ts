import type { LoginStatusResponse } from '@codex-fleet/contracts';
import { queryOptions, useQuery } from '@tanstack/react-query';
import { api } from '../../../shared/api';

const loginQuery = queryOptions({
  queryKey: ['login'],
  queryFn: ({ signal }) => api.get<LoginStatusResponse>('/admin/login', signal),
});

export const useLogin = () => useQuery(loginQuery);
