import { ApiError } from '@codex-fleet/backend/api-error';
import type { GatewayErrorCode } from '@codex-fleet/contracts/gateway';

const STATUSES: Record<GatewayErrorCode, number> = {
  INVALID_REQUEST: 400,
  UNAUTHORIZED: 401,
  FORBIDDEN: 403,
  OUTSIDE_WORKSPACE: 403,
  FLEET_REFUSED: 403,
  NOT_FOUND: 404,
  THREAD_NOT_FOUND: 404,
  CONFLICT: 409,
  TOO_LARGE: 413,
  QUOTA_EXCEEDED: 429,
  INTERNAL_ERROR: 500,
  CODEX_ERROR: 502,
  CODEX_UNAVAILABLE: 503,
  FLEET_UNAVAILABLE: 503,
  CODEX_TIMEOUT: 504,
  STORAGE_FULL: 507,
};

export class GatewayError extends ApiError {
  constructor(
    readonly code: GatewayErrorCode,
    message: string,
    headers: Record<string, string> = {},
  ) {
    super(STATUSES[code], message, {}, headers);
  }
}

export const invalid = (message: string): GatewayError => new GatewayError('INVALID_REQUEST', message);

export const hasCode = (error: unknown, code: GatewayErrorCode): error is GatewayError =>
  error instanceof GatewayError && error.code === code;

/** For a refusal from shared code, which has a status and no code. */
export const codeFor = (status: number): GatewayErrorCode =>
  (Object.keys(STATUSES) as GatewayErrorCode[]).find((code) => STATUSES[code] === status) ?? 'INVALID_REQUEST';
