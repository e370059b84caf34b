import { API_DISABLED, describeError, isEnvelope } from '@codex-fleet/contracts';

export class ApiError extends Error {
  /** @param status 0 if the server gave no answer */
  constructor(
    readonly status: number,
    message: string,
    readonly code?: string,
  ) {
    super(message);
  }
}

async function request<Data>(path: string, init: RequestInit): Promise<Data> {
  const response = await fetch(path, init).catch(() => {
    throw new ApiError(0, 'The server cannot be reached');
  });
  const body: unknown = await response.json().catch(() => undefined);
  if (!isEnvelope(body)) throw new ApiError(response.status, `The server answered HTTP ${response.status}`);
  if (body.status === 'error') throw new ApiError(response.status, describeError(body), body.details?.code);
  return body.data as Data;
}

export const api = {
  get: <Data>(path: string, signal?: AbortSignal) => request<Data>(path, { signal }),
  post: <Data>(path: string, body: object) =>
    request<Data>(path, { method: 'POST', body: body instanceof FormData ? body : JSON.stringify(body) }),
  delete: <Data>(path: string) => request<Data>(path, { method: 'DELETE' }),
};

export const isSignedOut = (error: unknown): boolean => error instanceof ApiError && error.status === 401;

export const isNameTaken = (error: unknown): boolean => error instanceof ApiError && error.code === 'name_taken';

export const isSwitchedOff = (error: unknown): boolean => error instanceof ApiError && error.message === API_DISABLED;
