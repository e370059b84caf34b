import type { RegisterHostRequest, RegisterHostResponse } from '@codex-fleet/contracts';
import { useMutation } from '@tanstack/react-query';
import { api } from '../../../shared/api';

export const useRegisterHost = () =>
  useMutation({
    mutationFn: (request: RegisterHostRequest) => api.post<RegisterHostResponse>('/admin/hosts/register', request),
  });
