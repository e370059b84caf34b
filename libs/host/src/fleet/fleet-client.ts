import {
  API_DISABLED,
  type DeletedResponse,
  describeError,
  type ErrorEnvelope,
  type HostMoveResponse,
  type HostUsersResponse,
  isEnvelope,
  JOINED_HOST,
  type JoinResponse,
  KEY_REVOKED,
  type LinkState,
  type RecordHostUserRequest,
  type RecordUsageResponse,
  type SavedSlashCommand,
  type ServiceRemovedResponse,
  type StoreSlashCommandRequest,
  type SyncRequest,
  type SyncResponse,
  type UsageEntryRequest,
  type Versions,
  type WrapperInfo,
} from '@codex-fleet/contracts';
import { parseJsonObject } from '@codex-fleet/util/json';
import { type Answer, exchange } from './http-exchange';
import type { Network } from './network';

const TIMEOUT_MS = 10_000;

/** The fleet gave no verdict: it is down, out of reach, or something else answered in its place. */
export class FleetUnavailable extends Error {
  /** @param retryAfterMs the pause that the fleet has asked for */
  constructor(
    message: string,
    readonly retryAfterMs?: number,
  ) {
    super(message);
  }
}

/** The fleet itself said no. */
export class FleetRefused extends Error {
  readonly code: string | undefined;

  constructor(
    readonly status: number,
    envelope: Omit<ErrorEnvelope, 'status'>,
    readonly retryAfterMs?: number,
  ) {
    super(describeError(envelope));
    this.code = envelope.details?.code;
  }
}

/** This host is shut out, as opposed to one request being turned down. */
export const isDenial = (error: unknown): error is FleetRefused =>
  error instanceof FleetRefused &&
  error.code !== JOINED_HOST &&
  (error.status === 401 || error.status === 403 || error.message === API_DISABLED);

export const isRevocation = (error: unknown): error is FleetRefused =>
  error instanceof FleetRefused && error.code === KEY_REVOKED;

/** In seconds from now, so that the two clocks need not agree. A proxy may have dropped the header. */
function pauseAskedFor({ retryAfter = '' }: Answer, { data }: ErrorEnvelope): number | undefined {
  if (/^\d+$/.test(retryAfter)) return Number(retryAfter) * 1000;
  return data?.reset_at ? Math.max(0, Date.parse(data.reset_at) - Date.now()) || 0 : undefined;
}

export class FleetClient {
  /** Once the key is known to be revoked, only a launch or a command asks again. */
  private revocation?: FleetRefused;

  constructor(private readonly fleet: { baseUrl: string; apiKey?: string } & Network) {}

  sync(request: SyncRequest, timeoutMs: number): Promise<SyncResponse> {
    if (request.purpose !== 'renewal') this.revocation = undefined;
    return this.call('POST', '/sync', request, timeoutMs);
  }

  reportUsage(usages: UsageEntryRequest[], usage_ids?: string[]): Promise<RecordUsageResponse> {
    return this.call('POST', '/usage', { usages, usage_ids });
  }

  reportUser(user: RecordHostUserRequest): Promise<HostUsersResponse> {
    return this.call('POST', '/host/users', user);
  }

  storeSlashCommand(command: StoreSlashCommandRequest): Promise<SavedSlashCommand> {
    return this.call('POST', '/slash-commands/store', command);
  }

  /** Passes one JSON-RPC message to the memory server. Resolves to its answer, which a notification lacks. */
  async callMemoryServer(message: object, headers: Record<string, string>): Promise<string | undefined> {
    const answer = await this.send('POST', '/mcp', message, TIMEOUT_MS, headers);
    const text = answer.bytes.toString();
    if (answer.status === 202) return undefined;
    if (!/^\[?\{/.test(text) || isEnvelope(parseJsonObject(text))) this.unwrap(answer);
    return text;
  }

  describeWrapper(): Promise<WrapperInfo> {
    return this.call('GET', '/wrapper');
  }

  async downloadWrapper(): Promise<Buffer> {
    const answer = await this.send('GET', '/wrapper/download');
    if (answer.status !== 200) this.unwrap(answer);
    return answer.bytes;
  }

  async join(joinKey: string, name: string): Promise<JoinResponse> {
    return this.unwrap(
      await this.send('POST', '/join', { name }, TIMEOUT_MS, { 'X-Join-Key': joinKey }),
    ) as JoinResponse;
  }

  linkState(): Promise<LinkState> {
    return this.call('GET', '/link');
  }

  announceNoService(): Promise<ServiceRemovedResponse> {
    return this.call('DELETE', '/link');
  }

  announceMove(server_url: string, timeoutMs: number): Promise<HostMoveResponse> {
    return this.call('POST', '/host/move', { server_url }, timeoutMs);
  }

  announceArrival(server_url: string): Promise<HostMoveResponse> {
    return this.call('POST', '/host/move', { server_url, arrived: true });
  }

  versions(): Promise<Versions> {
    return this.call('GET', '/versions');
  }

  deregister(): Promise<DeletedResponse> {
    return this.call('DELETE', '/auth?force=1');
  }

  private async call<Data>(method: string, path: string, body?: object, timeoutMs?: number): Promise<Data> {
    return this.unwrap(await this.send(method, path, body, timeoutMs)) as Data;
  }

  private send(method: string, path: string, body?: object, timeoutMs = TIMEOUT_MS, more = {}): Promise<Answer> {
    if (this.revocation) return Promise.reject(this.revocation);
    const { baseUrl, apiKey, ...network } = this.fleet;
    return exchange(baseUrl + path, {
      ...network,
      method,
      headers: { ...more, ...(apiKey && { 'X-API-Key': apiKey }) },
      body,
      timeoutMs,
    }).catch((error: unknown) => {
      const { message, code } = error as NodeJS.ErrnoException;
      throw new FleetUnavailable(`Cannot reach ${baseUrl} (${message.trim() || String(code)})`);
    });
  }

  private unwrap(answer: Answer): unknown {
    const { status, bytes } = answer;
    const { baseUrl } = this.fleet;
    const envelope = parseJsonObject(bytes.toString());
    if (!isEnvelope(envelope))
      throw new FleetUnavailable(`${baseUrl} answered HTTP ${status}, but not as a Codex Fleet server does`);
    if (envelope.status === 'ok') return envelope.data;
    const pause = pauseAskedFor(answer, envelope);
    if (status >= 500 && envelope.message !== API_DISABLED)
      throw new FleetUnavailable(`The fleet at ${baseUrl} has a problem (${envelope.message})`, pause);
    const refusal = new FleetRefused(status, envelope, pause);
    if (refusal.code === KEY_REVOKED) this.revocation = refusal;
    throw refusal;
  }
}
