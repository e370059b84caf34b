import type { DeviceLoginResponse } from '@codex-fleet/contracts';
import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import { api } from '../../../shared/api';

const PATH = '/admin/login/device';

export const useStartDeviceLogin = () => useMutation({ mutationFn: () => api.post<DeviceLoginResponse>(PATH, {}) });

export const useCancelDeviceLogin = () => useMutation({ mutationFn: () => api.delete<DeviceLoginResponse>(PATH) });

/** Follows a sign-in until it ends, while the admin is in OpenAI's tab too. */
export function useDeviceLogin(started: DeviceLoginResponse) {
  const client = useQueryClient();
  return useQuery({
    queryKey: ['device login', started.id],
    initialData: started,
    queryFn: async ({ signal }): Promise<DeviceLoginResponse> => {
      const latest = await api.get<DeviceLoginResponse>(PATH, signal);
      if (latest.id !== started.id)
        return { ...started, status: 'failed', error: 'Another sign-in has taken its place' };
      if (latest.status === 'signed_in')
        void client.invalidateQueries({ predicate: ({ queryKey }) => queryKey[0] !== 'device login' });
      return latest;
    },
    // Another server may take half a second to learn of a new sign-in.
    staleTime: 1000,
    refetchInterval: ({ state }) => state.data?.status === 'pending' && 1000,
    refetchIntervalInBackground: true,
  });
}
