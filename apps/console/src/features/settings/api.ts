import type { ApiState, VersionCheckResponse } from '@codex-fleet/contracts';
import { useGet, usePost } from '../../shared/queries';

export const KILL_SWITCH_KEY = ['/admin/api/state'];

export const useKillSwitch = () => useGet<ApiState>('api/state');
export const useSetKillSwitch = () => usePost<ApiState, ApiState>('api/state');
export const useCheckVersions = () => usePost<VersionCheckResponse>('versions/check');
