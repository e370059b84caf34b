import type {
  Account,
  ConsumeAccountRateLimitResetCreditResponse,
  GetAccountRateLimitsResponse,
  GetAccountTokenUsageResponse,
  SendAddCreditsNudgeEmailResponse,
  SnakeCased,
} from '@codex-fleet/protocol';

export interface CodexAccountResponse {
  /** Null when nobody is signed in. Only Bedrock has a `credential_source`. */
  account: (SnakeCased<Account> & { credential_source?: 'codexManaged' | 'awsManaged' }) | null;
  requires_openai_auth: boolean;
}

export type RateLimitsResponse = SnakeCased<GetAccountRateLimitsResponse>;

export type AccountUsageResponse = SnakeCased<GetAccountTokenUsageResponse>;

export interface ConsumeResetRequest {
  /** Send the same one when you retry. */
  idempotency_key: string;
}

export type ConsumeResetResponse = SnakeCased<ConsumeAccountRateLimitResetCreditResponse>;

export interface NudgeEmailRequest {
  credit_type: 'credits' | 'usage_limit';
}

export type NudgeEmailResponse = SnakeCased<SendAddCreditsNudgeEmailResponse>;
