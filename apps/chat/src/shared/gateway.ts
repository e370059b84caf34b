import { CodexClient, CodexClientError } from '@codex-fleet/client';
import { MutationCache, QueryCache, QueryClient } from '@tanstack/react-query';
import { readStored, store } from './stored';

export const SESSION_KEY = 'session';

async function reach(...request: Parameters<typeof fetch>): Promise<Response> {
  try {
    return await fetch(...request);
  } catch (error) {
    throw error instanceof TypeError ? new Error('The gateway cannot be reached') : error;
  }
}

export const gateway = new CodexClient({
  baseURL: location.origin,
  fetch: reach,
  get authToken() {
    return readStored(SESSION_KEY) as string | undefined;
  },
});

export function noticeLockOut(error: unknown): void {
  if (error instanceof CodexClientError && error.status === 401) store(SESSION_KEY, undefined);
}

export const queryClient = new QueryClient({
  defaultOptions: {
    // The gateway is often on this machine, so the browser's idea of being offline says nothing about it.
    queries: { networkMode: 'always', retry: false },
    mutations: { networkMode: 'always', gcTime: 0 },
  },
  queryCache: new QueryCache({ onError: noticeLockOut }),
  mutationCache: new MutationCache({ onError: noticeLockOut }),
});
