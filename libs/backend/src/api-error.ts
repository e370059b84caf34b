import type { ErrorEnvelope, FieldErrors } from '@codex-fleet/contracts';

/** A refusal that the caller is meant to read. Anything else that is thrown becomes a bare 500. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly extra: Omit<ErrorEnvelope, 'status' | 'message'> = {},
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }
}

export class ValidationFailed extends ApiError {
  constructor(readonly errors: FieldErrors) {
    super(422, 'Validation failed', { errors });
  }
}

export const invalidField = (field: string, problem: string): ValidationFailed =>
  new ValidationFailed({ [field]: [`${field} ${problem}`] });
