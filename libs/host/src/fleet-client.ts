import { parseJsonObject } from '@codex-fleet/codex';
import {
  type AuthResponse,
  describeError,
  type HostUsersResponse,
  isEnvelope,
  type RecordHostUserRequest,
  type RecordUsageResponse,
  type RetrieveAuthRequest,
  type StoreAuthRequest,
  type UsageEntryRequest,
  type Versions,
} from '@codex-fleet/contracts';
import { exchange } from './http-exchange';

/** Someone is waiting for Codex to start, so this is short. */
const TIMEOUT_MS = 5000;
const USAGE_TIMEOUT_MS = 10_000;

/** The fleet gave no verdict: it is down, out of reach, or something else answered in its place. */
export class FleetUnavailable extends Error {}

/** The fleet itself said no. */
export class FleetRefused extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export class FleetClient {
  constructor(private readonly fleet: { baseUrl: string; apiKey: string }) {}

  auth(request: RetrieveAuthRequest | StoreAuthRequest): Promise<AuthResponse> {
    return this.call('/auth', request);
  }

  reportUsage(usages: UsageEntryRequest[]): Promise<RecordUsageResponse> {
    return this.call('/usage', { usages }, USAGE_TIMEOUT_MS);
  }

  reportUser(user: RecordHostUserRequest): Promise<HostUsersResponse> {
    return this.call('/host/users', user);
  }

  versions(): Promise<Versions> {
    return this.call('/versions');
  }

  private async call<Data>(path: string, body?: object, timeoutMs = TIMEOUT_MS): Promise<Data> {
    const { baseUrl, apiKey } = this.fleet;
    const { status, text } = await exchange(baseUrl + path, {
      headers: { 'X-API-Key': apiKey },
      body,
      timeoutMs,
    }).catch((error: unknown) => {
      const { message, code } = error as NodeJS.ErrnoException;
      throw new FleetUnavailable(`Cannot reach ${baseUrl} (${message.trim() || String(code)})`);
    });

    const envelope = parseJsonObject(text);
    if (!isEnvelope(envelope))
      throw new FleetUnavailable(`${baseUrl} answered HTTP ${status}, but not as a fleet does`);
    if (envelope.status === 'ok') return envelope.data as Data;
    if (status >= 500) throw new FleetUnavailable(`${baseUrl} is in trouble (${envelope.message})`);
    throw new FleetRefused(status, describeError(envelope));
  }
}
