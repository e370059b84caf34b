import { MutationCache, QueryCache, QueryClient } from '@tanstack/react-query';
import { KILL_SWITCH_KEY } from '../features/settings/api';
import { sessionQuery } from '../features/session/api';
import { isSignedOut, isSwitchedOff } from '../shared/api';

function handleLockOut(error: Error): void {
  if (isSignedOut(error)) queryClient.setQueryData(sessionQuery.queryKey, null);
  if (isSwitchedOff(error)) queryClient.setQueryData(KILL_SWITCH_KEY, { disabled: true });
}

export const queryClient = new QueryClient({
  defaultOptions: {
    // The server is often on this machine, so the browser's idea of being offline says nothing about it.
    queries: { networkMode: 'always', retry: false, refetchInterval: 10_000 },
    // A mutation's variables can be a login or the admin token, so they are not kept.
    mutations: { networkMode: 'always', gcTime: 0 },
  },
  queryCache: new QueryCache({ onError: handleLockOut }),
  mutationCache: new MutationCache({
    onError: handleLockOut,
    // Writes are rare and reads are cheap, so refreshing all that is in view beats listing what each write touches.
    // A write that failed may have met someone else's, which should then show.
    onSettled: async (): Promise<void> => {
      // A first load that is still under way would be joined, not repeated, and it predates the write.
      await queryClient.cancelQueries();
      await queryClient.invalidateQueries();
    },
  }),
});
