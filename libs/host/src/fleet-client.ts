import { parseJsonObject } from '@codex-fleet/codex';
import {
  API_DISABLED,
  type AuthResponse,
  describeError,
  type HostUsersResponse,
  isEnvelope,
  type RecordHostUserRequest,
  type RecordUsageResponse,
  type RetrieveAuthRequest,
  type StoreAuthRequest,
  type UsageEntryRequest,
  type WrapperSettings,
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
    readonly code?: string,
  ) {
    super(message);
  }
}

export class FleetClient {
  constructor(private readonly fleet: Pick<WrapperSettings, 'baseUrl' | 'apiKey' | 'forceIpv4'>) {}

  auth(request: RetrieveAuthRequest | StoreAuthRequest): Promise<AuthResponse> {
    return this.call('/auth', request);
  }

  reportUsage(usages: UsageEntryRequest[]): Promise<RecordUsageResponse> {
    return this.call('/usage', { usages }, USAGE_TIMEOUT_MS);
  }

  reportUser(user: RecordHostUserRequest): Promise<HostUsersResponse> {
    return this.call('/host/users', user);
  }

  private async call<Data>(path: string, body: object, timeoutMs = TIMEOUT_MS): Promise<Data> {
    const { baseUrl, apiKey, forceIpv4 } = this.fleet;
    const { status, text } = await exchange(baseUrl + path, {
      headers: { 'X-API-Key': apiKey },
      body,
      timeoutMs,
      forceIpv4,
    }).catch((error: unknown) => {
      const { message, code } = error as NodeJS.ErrnoException;
      throw new FleetUnavailable(`Cannot reach ${baseUrl} (${message.trim() || String(code)})`);
    });

    const envelope = parseJsonObject(text);
    if (!isEnvelope(envelope))
      throw new FleetUnavailable(`${baseUrl} answered HTTP ${status}, but not as a fleet does`);
    if (envelope.status === 'ok') return envelope.data as Data;
    if (status >= 500 && envelope.message !== API_DISABLED)
      throw new FleetUnavailable(`${baseUrl} is in trouble (${envelope.message})`);
    throw new FleetRefused(status, describeError(envelope), envelope.details?.code);
  }
}
