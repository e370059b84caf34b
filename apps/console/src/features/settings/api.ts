import type {
  ApiState,
  MoveHostsRequest,
  MoveHostsResponse,
  VersionCheckResponse,
  WebhooksResponse,
  WebhookTestResponse,
} from '@codex-fleet/contracts';
import { useDelete, useGet, usePost } from '../../shared/queries';

export const KILL_SWITCH_KEY = ['/admin/api/state'];

export const useKillSwitch = () => useGet<ApiState>('api/state');
export const useSetKillSwitch = () => usePost<ApiState, ApiState>('api/state');
export const useCheckVersions = () => usePost<VersionCheckResponse>('versions/check');
export const useMoveHosts = () => usePost<MoveHostsResponse, MoveHostsRequest>('addresses/move');
export const useRemoveAddress = (id: number) => useDelete(`addresses/${id}`);
export const useWebhooks = () => useGet<WebhooksResponse>('webhooks');
export const useTestWebhook = (id: number) => usePost<WebhookTestResponse>(`webhooks/${id}/test`);
export const useRemoveWebhook = (id: number) => useDelete(`webhooks/${id}`);
