import { queryOptions } from '@tanstack/react-query';
import { gateway, queryClient } from './gateway';

/** The start of the key of every list of threads, and of each thread's details. */
export const THREADS = 'threads';

export const refreshThreads = (): void => void queryClient.invalidateQueries({ queryKey: [THREADS] });

export const threadQuery = (threadId: string) =>
  queryOptions({ queryKey: [THREADS, threadId], queryFn: () => gateway.threads.read(threadId) });

export const statusQuery = queryOptions({
  queryKey: ['status'],
  queryFn: () => gateway.status(),
  refetchInterval: 30_000,
});
