import { parseJsonObject } from '@codex-fleet/codex';
import {
  API_DISABLED,
  type DeletedResponse,
  describeError,
  type ErrorEnvelope,
  type HostUsersResponse,
  isEnvelope,
  type RecordHostUserRequest,
  type RecordUsageResponse,
  type SavedSlashCommand,
  type StoreSlashCommandRequest,
  type SyncRequest,
  type SyncResponse,
  type UsageEntryRequest,
  type WrapperInfo,
} from '@codex-fleet/contracts';
import { type Answer, exchange } from './http-exchange';
import type { Network } from './network';

const TIMEOUT_MS = 10_000;

/** The fleet gave no verdict: it is down, out of reach, or something else answered in its place. */
export class FleetUnavailable extends Error {}

/** The fleet itself said no. */
export class FleetRefused extends Error {
  readonly code: string | undefined;
  /** After a 429, when to call again. */
  readonly retryAt: number | undefined;

  constructor(
    readonly status: number,
    envelope: Omit<ErrorEnvelope, 'status'>,
  ) {
    super(describeError(envelope));
    this.code = envelope.details?.code;
    this.retryAt = Date.parse(envelope.data?.reset_at ?? '') || undefined;
  }
}

/** This host is shut out, as opposed to one request being turned down. */
export const isDenial = (error: unknown): error is FleetRefused =>
  error instanceof FleetRefused && (error.status === 401 || error.status === 403 || error.message === API_DISABLED);

export class FleetClient {
  constructor(private readonly fleet: { baseUrl: string; apiKey: string } & Network) {}

  sync(request: SyncRequest, timeoutMs: number): Promise<SyncResponse> {
    return this.call('POST', '/sync', request, timeoutMs);
  }

  reportUsage(usages: UsageEntryRequest[]): Promise<RecordUsageResponse> {
    return this.call('POST', '/usage', { usages });
  }

  reportUser(user: RecordHostUserRequest): Promise<HostUsersResponse> {
    return this.call('POST', '/host/users', user);
  }

  storeSlashCommand(command: StoreSlashCommandRequest): Promise<SavedSlashCommand> {
    return this.call('POST', '/slash-commands/store', command);
  }

  describeWrapper(): Promise<WrapperInfo> {
    return this.call('GET', '/wrapper');
  }

  async downloadWrapper(): Promise<Buffer> {
    const answer = await this.send('GET', '/wrapper/download');
    if (answer.status !== 200) this.open(answer);
    return answer.bytes;
  }

  deregister(): Promise<DeletedResponse> {
    return this.call('DELETE', '/auth?force=1');
  }

  private async call<Data>(method: string, path: string, body?: object, timeoutMs?: number): Promise<Data> {
    return this.open(await this.send(method, path, body, timeoutMs)) as Data;
  }

  private send(method: string, path: string, body?: object, timeoutMs = TIMEOUT_MS): Promise<Answer> {
    const { baseUrl, apiKey, ...network } = this.fleet;
    return exchange(baseUrl + path, { ...network, method, headers: { 'X-API-Key': apiKey }, body, timeoutMs }).catch(
      (error: unknown) => {
        const { message, code } = error as NodeJS.ErrnoException;
        throw new FleetUnavailable(`Cannot reach ${baseUrl} (${message.trim() || String(code)})`);
      },
    );
  }

  private open({ status, bytes }: Answer): unknown {
    const { baseUrl } = this.fleet;
    const envelope = parseJsonObject(bytes.toString());
    if (!isEnvelope(envelope))
      throw new FleetUnavailable(`${baseUrl} answered HTTP ${status}, but not as a fleet does`);
    if (envelope.status === 'ok') return envelope.data;
    if (status >= 500 && envelope.message !== API_DISABLED)
      throw new FleetUnavailable(`${baseUrl} is in trouble (${envelope.message})`);
    throw new FleetRefused(status, envelope);
  }
}
