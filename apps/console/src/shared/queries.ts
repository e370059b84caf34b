import type {
  JoinKeysResponse,
  ListedHostResponse,
  ListHostsResponse,
  LoginStatusResponse,
  OverviewResponse,
} from '@codex-fleet/contracts';
import { keepPreviousData, useMutation, useQuery, type UseQueryOptions } from '@tanstack/react-query';
import { api } from './api';

export type Params = Record<string, string | number | undefined>;
type Options<Data> = Pick<UseQueryOptions<Data>, 'enabled' | 'refetchInterval' | 'staleTime'>;

/** Leaves out what is empty. */
export function withParams(path: string, params: Params): string {
  const given = Object.entries(params).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
  return given.length > 0 ? `${path}?${new URLSearchParams(given)}` : path;
}

/** Reads an admin route. While only its parameters change, the last answer stays in view. */
export function useGet<Data>(path: string, params?: Params, options?: Options<Data>) {
  const url = withParams(`/admin/${path}`, params ?? {});
  return useQuery<Data>({
    queryKey: [url],
    queryFn: ({ signal }) => api.get<Data>(url, signal),
    placeholderData: params && keepPreviousData,
    ...options,
  });
}

export const usePost = <Data, Body extends object = object>(path: string) =>
  useMutation({ mutationFn: (body: Body) => api.post<Data>(`/admin/${path}`, body) });

export const useDelete = (path: string) => useMutation({ mutationFn: () => api.delete(`/admin/${path}`) });

// What several features read.
export const useOverview = (options?: Options<OverviewResponse>) =>
  useGet<OverviewResponse>('overview', undefined, options);
export const useCurrency = (): string => useOverview().data?.pricing.currency ?? 'USD';

export const useLogin = () => useGet<LoginStatusResponse>('login');
export const useJoinKeys = (options?: Options<JoinKeysResponse>) =>
  useGet<JoinKeysResponse>('join-keys', undefined, options);
export const useJoinKey = (id: number | null) =>
  useJoinKeys({ enabled: id !== null }).data?.join_keys.find((key) => key.id === id);
export const useHosts = (params: Params, options?: Options<ListHostsResponse>) =>
  useGet<ListHostsResponse>('hosts', { page: 1, ...params }, options);
export const useHost = (id: number | string, options?: Options<ListedHostResponse>) =>
  useGet<ListedHostResponse>(`hosts/${encodeURIComponent(id)}/details`, undefined, options);
