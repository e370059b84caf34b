import type { SessionResponse, SignInRequest } from '@codex-fleet/contracts';
import { queryOptions, useMutation, useQuery } from '@tanstack/react-query';
import { api, isSignedOut } from '../../shared/api';
import { dropAllDrafts } from '../../shared/drafts';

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

export const useSignIn = () =>
  useMutation({ mutationFn: (request: SignInRequest) => api.post<SessionResponse>('/sign-in', request) });

export const useSignOut = () => useMutation({ mutationFn: () => api.delete('/admin/session').then(dropAllDrafts) });
