import type { AuditLogResponse } from '@codex-fleet/contracts';
import { type Params, useGet } from '../../shared/queries';

export const useLog = (params: Params) => useGet<AuditLogResponse>('logs', params);
