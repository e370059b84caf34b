import type * as Api from '@codex-fleet/contracts/gateway';
import { type ClientOptions, Connection } from './connection';
import { Account, Attachments, Config, ExternalAgents, Mcp, Memory } from './resources';
import { type StreamedEvent, streamEvents, type StreamOptions } from './stream-events';
import { Threads } from './threads';

/** A client of `codex-fleet gateway`, for Node and for the gateway's own pages. */
export class CodexClient {
  readonly threads: Threads;
  readonly attachments: Attachments;
  readonly config: Config;
  readonly mcp: Mcp;
  readonly memory: Memory;
  readonly account: Account;
  readonly externalAgents: ExternalAgents;
  private readonly connection: Connection;

  constructor(options: ClientOptions) {
    this.connection = new Connection(options);
    this.threads = new Threads(this.connection);
    this.attachments = new Attachments(this.connection);
    this.config = new Config(this.connection);
    this.mcp = new Mcp(this.connection);
    this.memory = new Memory(this.connection);
    this.account = new Account(this.connection);
    this.externalAgents = new ExternalAgents(this.connection);
  }

  /** Events that have no thread, and those that change the list of threads. */
  streamEvents(options?: StreamOptions): AsyncGenerator<StreamedEvent> {
    return streamEvents(this.connection, '/api/v2/events', options);
  }

  status(): Promise<Api.GatewayStatus> {
    return this.connection.get('/api/v2/status');
  }

  listModels(query?: Api.PageQuery & { include_hidden?: boolean }): Promise<Api.ListModelsResponse> {
    return this.connection.get('/api/v2/models', query);
  }

  listSkills(query?: { cwd?: string }): Promise<Api.ListSkillsResponse> {
    return this.connection.get('/api/v2/skills', query);
  }

  listFolders(query?: { cwd?: string }): Promise<Api.ListFoldersResponse> {
    return this.connection.get('/api/v2/folders', query);
  }

  /** Needs no `authToken`. */
  signIn(request: Api.SignInRequest): Promise<Api.SignInResponse> {
    return this.connection.send('POST', '/api/v2/session', request);
  }

  sendFeedback(request: Api.FeedbackRequest): Promise<Api.FeedbackResponse> {
    return this.connection.send('POST', '/api/v2/feedback', request);
  }

  rpc(method: string, params?: Record<string, unknown>): Promise<Api.RpcResponse> {
    return this.connection.send('POST', '/api/v2/rpc', { method, params });
  }
}
