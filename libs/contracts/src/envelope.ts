/** A UTC time such as `2025-01-02T03:04:05+00:00`. */
export type WireTime = string;

export interface OkEnvelope<Data> {
  status: 'ok';
  data: Data;
}

/** Whole sentences, by the field they are about. */
export type FieldErrors = Record<string, string[]>;

export interface ErrorEnvelope {
  status: 'error';
  message: string;
  errors?: FieldErrors;
  details?: { code: string; received_ip?: string };
  /** On a 429. */
  data?: { bucket: 'global' | 'join' | 'auth-fail'; reset_at: WireTime; limit: number };
}

export type Envelope<Data> = OkEnvelope<Data> | ErrorEnvelope;

/** On this exact message older wrappers remove their copy of the login, so nothing else may cause it. */
export const INVALID_API_KEY = 'Invalid API key';

/** Its `details.code` when this very server withdrew the key, as opposed to never having known it. */
export const KEY_REVOKED = 'key_revoked';

/** The `details.code` of a 413 to a host that has stored as much of something as it may. */
export const STORAGE_LIMIT = 'storage_limit';

export const API_DISABLED = 'API disabled by administrator';

export function isEnvelope(body: unknown): body is Envelope<unknown> {
  if (typeof body !== 'object' || body === null || !('status' in body)) return false;
  return body.status === 'ok' ? 'data' in body : body.status === 'error' && 'message' in body;
}

/** One line for a person: what is wrong with each field, or else the message. */
export const describeError = ({ message, errors }: Pick<ErrorEnvelope, 'message' | 'errors'>): string =>
  errors ? Object.values(errors).flat().join('; ') : message;

export interface DeletedResponse {
  /** The id or name of what was deleted. */
  deleted: number | string;
}
