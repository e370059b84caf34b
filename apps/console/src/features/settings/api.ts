import type { ApiState, VersionCheckResponse, WebhooksResponse, WebhookTestResponse } from '@codex-fleet/contracts';
import { useDelete, useGet, usePost } from '../../shared/queries';

export const KILL_SWITCH_KEY = ['/admin/api/state'];

export const useKillSwitch = () => useGet<ApiState>('api/state');
export const useSetKillSwitch = () => usePost<ApiState, ApiState>('api/state');
export const useCheckVersions = () => usePost<VersionCheckResponse>('versions/check');
export const useWebhooks = () => useGet<WebhooksResponse>('webhooks');
export const useTestWebhook = (id: number) => usePost<WebhookTestResponse>(`webhooks/${id}/test`);
export const useRemoveWebhook = (id: number) => useDelete(`webhooks/${id}`);
