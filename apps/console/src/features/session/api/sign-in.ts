import type { SessionResponse, SignInRequest } from '@codex-fleet/contracts';
import { useMutation } from '@tanstack/react-query';
import { api } from '../../../shared/api';

export const useSignIn = () =>
  useMutation({ mutationFn: (request: SignInRequest) => api.post<SessionResponse>('/sign-in', request) });
