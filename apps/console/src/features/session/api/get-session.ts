import type { SessionResponse } from '@codex-fleet/contracts';
import { queryOptions, useQuery } from '@tanstack/react-query';
import { api, isSignedOut } from '../../../shared/api';

/** Null when signed out. */
export const sessionQuery = queryOptions({
  queryKey: ['session'],
  queryFn: ({ signal }) =>
    api.get<SessionResponse>('/admin/session', signal).catch((error: unknown) => {
      if (isSignedOut(error)) return null;
      throw error;
    }),
  refetchInterval: false,
});

export const useSession = () => useQuery(sessionQuery);
