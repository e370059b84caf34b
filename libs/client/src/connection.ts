import type { GatewayErrorCode, GatewayErrorResponse } from '@codex-fleet/contracts/gateway';

export interface ClientOptions {
  /** `http://127.0.0.1:3000` by default. */
  baseURL?: string;
  authToken: string | undefined;
  fetch?: typeof fetch;
}

/** The gateway refused a request. A network failure throws what `fetch` throws. */
export class CodexClientError extends Error {
  override readonly name = 'CodexClientError';

  constructor(
    readonly status: number,
    /** Undefined if something else answered, such as a proxy. */
    readonly code: GatewayErrorCode | undefined,
    message: string,
  ) {
    super(message);
  }
}

/** A path whose variable parts cannot change its shape. */
export const route = (fixed: TemplateStringsArray, ...parts: string[]): string =>
  String.raw(fixed, ...parts.map((part) => encodeURIComponent(/^\.*$/.test(part) ? `(${part})` : part)));

export class Connection {
  constructor(private readonly options: ClientOptions) {}

  get<Result>(path: string, query: object = {}): Promise<Result> {
    const given = Object.entries(query).flatMap(([name, value]): [string, string][] =>
      value === undefined ? [] : [[name, String(value)]],
    );
    return this.send('GET', given.length > 0 ? `${path}?${new URLSearchParams(given).toString()}` : path);
  }

  async send<Result>(method: string, path: string, body?: object): Promise<Result> {
    const isJson = body !== undefined && !(body instanceof FormData);
    const init = isJson ? { body: JSON.stringify(body), headers: { 'Content-Type': 'application/json' } } : { body };
    return (await (await this.open(path, { method, ...init })).json()) as Result;
  }

  /** Resolves only to a success. */
  async open(
    path: string,
    init: Omit<RequestInit, 'headers'> & { headers?: Record<string, string> } = {},
  ): Promise<Response> {
    const { baseURL = 'http://127.0.0.1:3000', authToken = '', fetch: send = fetch } = this.options;
    const headers = { ...init.headers, Authorization: `Bearer ${authToken}` };
    const response = await send(baseURL.replace(/\/+$/, '') + path, { ...init, headers });
    if (response.ok) return response;
    const body = (await response.json().catch(() => null)) as Partial<GatewayErrorResponse> | null;
    throw new CodexClientError(response.status, body?.error?.code, body?.error?.message ?? `HTTP ${response.status}`);
  }
}
