import type {
  AccountResponse,
  NudgeReason,
  NudgeResponse,
  QuotaHistoryResponse,
  QuotaSharesResponse,
  RedeemResetResponse,
} from '@codex-fleet/contracts';
import { useGet, usePost } from '../../shared/queries';

const SLOWLY = { refetchInterval: 60_000 };

export const useQuotaHistory = (days: string) =>
  useGet<QuotaHistoryResponse>('chatgpt/usage/history', { days }, SLOWLY);
export const useQuotaShares = () => useGet<QuotaSharesResponse>('chatgpt/usage/shares', undefined, SLOWLY);
export const useReadQuota = () => usePost('chatgpt/usage/refresh');
/** Each answer can start a Codex on the server, so it is not polled. */
export const useAccount = () =>
  useGet<AccountResponse>('chatgpt/account', undefined, { refetchInterval: false, staleTime: 60_000 });
export const useRedeemReset = () => usePost<RedeemResetResponse, { idempotency_key: string }>('chatgpt/account/reset');
export const useNudgeOwner = () => usePost<NudgeResponse, { reason: NudgeReason }>('chatgpt/account/nudge');
