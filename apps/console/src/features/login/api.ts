import type {
  DeviceLoginResponse,
  LoginHistoryResponse,
  RunnerRunResponse,
  RunnerStatusResponse,
  UploadAuthResponse,
} from '@codex-fleet/contracts';
import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import { api } from '../../shared/api';
import { useDelete, useGet, usePost } from '../../shared/queries';

const DEVICE = 'login/device';

export const useLoginHistory = () => useGet<LoginHistoryResponse>('login/history');
export const useRestoreLogin = (id: number) => usePost(`login/history/${id}/restore`);
export const useConfirmLogin = () => usePost('login/confirm');
export const useRunner = () => useGet<RunnerStatusResponse>('runner');
export const useRunRunner = () => usePost<RunnerRunResponse, { turn?: true; refresh?: true }>('runner/run');
export const useStartDeviceLogin = () => usePost<DeviceLoginResponse>(DEVICE);
export const useCancelDeviceLogin = () => useDelete(DEVICE);

/** A file goes as bytes, because the server can tell its encoding and the browser would assume UTF-8. */
async function uploadLogin(source: File | string) {
  const form = new FormData();
  form.set('file', new Blob([source]));
  const { status, warning } = await api.post<UploadAuthResponse>('/admin/auth/upload', form);
  return { status, warning };
}

export const useUploadLogin = () => useMutation({ mutationFn: uploadLogin });

/** Follows a sign-in until it ends, while the admin is in OpenAI's tab too. */
export function useDeviceLogin(started: DeviceLoginResponse) {
  const client = useQueryClient();
  return useQuery({
    queryKey: [DEVICE, started.id],
    initialData: started,
    queryFn: async ({ signal }): Promise<DeviceLoginResponse> => {
      const latest = await api.get<DeviceLoginResponse>(`/admin/${DEVICE}`, signal);
      if (latest.id !== started.id)
        return { ...started, status: 'failed', error: 'Another sign-in has taken its place' };
      if (latest.status === 'signed_in')
        void client.invalidateQueries({ predicate: ({ queryKey }) => queryKey[0] !== DEVICE });
      return latest;
    },
    // Another server may take half a second to learn of a new sign-in.
    staleTime: 1000,
    refetchInterval: ({ state }) => state.data?.status === 'pending' && 1000,
    refetchIntervalInBackground: true,
  });
}
