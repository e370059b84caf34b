import type { HostAuthResponse, HostResponse } from '@codex-fleet/contracts';
import { useMutation } from '@tanstack/react-query';
import { api } from '../../shared/api';
import { useDelete, usePost } from '../../shared/queries';

export const useRemoveHost = (id: number) => useDelete(`hosts/${id}`);
export const useForgetUsers = (id: number) => useDelete(`hosts/${id}/users`);
export const useChangeHost = (id: number, setting: string) => usePost<HostResponse>(`hosts/${id}/${setting}`);
export const useRevokeJoinKey = (id: number, removesHosts: boolean) =>
  useDelete(`join-keys/${id}${removesHosts ? '?remove_hosts=1' : ''}`);

/** Not a query, so that the login is neither fetched again by itself nor kept. */
export const useRevealLogin = (id: number) =>
  useMutation({ mutationFn: () => api.get<HostAuthResponse>(`/admin/hosts/${id}/auth?include_body=1`) });
