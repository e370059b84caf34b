import { MutationCache, QueryCache, QueryClient } from '@tanstack/react-query';
import { sessionQuery } from '../features/session/api/get-session';
import { isSignedOut } from '../shared/api';

function noticeSignOut(error: Error): void {
  if (isSignedOut(error)) queryClient.setQueryData(sessionQuery.queryKey, null);
}

export const queryClient = new QueryClient({
  defaultOptions: {
    // The server is often on this machine, so the browser's idea of being offline says nothing about it.
    queries: { networkMode: 'always', retry: false, refetchInterval: 10_000 },
    // A mutation's variables can be a login or the admin token, so they are not kept.
    mutations: { networkMode: 'always', gcTime: 0 },
  },
  queryCache: new QueryCache({ onError: noticeSignOut }),
  mutationCache: new MutationCache({
    onError: noticeSignOut,
    // Writes are rare and reads are cheap, so refreshing all that is in view beats listing what each write touches.
    onSuccess: async (): Promise<void> => {
      // A first load that is still under way would be joined, not repeated, and it predates the write.
      await queryClient.cancelQueries();
      await queryClient.invalidateQueries();
    },
  }),
});
