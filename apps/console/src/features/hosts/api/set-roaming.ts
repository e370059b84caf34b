import type { HostResponse } from '@codex-fleet/contracts';
import { useMutation } from '@tanstack/react-query';
import { api } from '../../../shared/api';

export const useSetRoaming = () =>
  useMutation({
    mutationFn: ({ id, allow }: { id: number; allow: boolean }) =>
      api.post<HostResponse>(`/admin/hosts/${id}/roaming`, { allow }),
  });
