import type * as Api from '@codex-fleet/contracts/gateway';
import { type Connection, route } from './connection';
import { type StreamedEvent, streamEvents, type StreamOptions } from './stream-events';

export class Threads {
  private readonly beforeLatestTurn = new Map<string, string | undefined>();

  constructor(private readonly connection: Connection) {}

  create(request: Api.CreateThreadRequest = {}): Promise<Api.CreateThreadResponse> {
    return this.connection.send('POST', '/api/v2/threads', request);
  }

  list(query?: Api.ListThreadsQuery): Promise<Api.ListThreadsResponse> {
    return this.connection.get('/api/v2/threads', query);
  }

  /** By what their messages hold. */
  search(query: Api.SearchThreadsQuery): Promise<Api.ListThreadsResponse> {
    return this.connection.get('/api/v2/thread-search', query);
  }

  /** Its messages, as Markdown. */
  async export(threadId: string): Promise<Blob> {
    return (await this.connection.open(route`/api/v2/threads/${threadId}/export`)).blob();
  }

  read(threadId: string): Promise<Api.ThreadDetails> {
    return this.connection.get(route`/api/v2/threads/${threadId}`);
  }

  updateMetadata(threadId: string, request: Api.UpdateMetadataRequest): Promise<Api.ThreadDetails> {
    return this.connection.send('PATCH', route`/api/v2/threads/${threadId}/metadata`, request);
  }

  resume(threadId: string, request?: Api.ResumeThreadRequest): Promise<Api.ResumeThreadResponse> {
    return this.connection.send('POST', route`/api/v2/threads/${threadId}/resume`, request);
  }

  archive(threadId: string): Promise<Api.ArchiveThreadResponse> {
    return this.connection.send('POST', route`/api/v2/threads/${threadId}/archive`);
  }

  unarchive(threadId: string): Promise<Api.SuccessResponse> {
    return this.connection.send('POST', route`/api/v2/threads/${threadId}/unarchive`);
  }

  delete(threadId: string): Promise<Api.SuccessResponse> {
    return this.connection.send('DELETE', route`/api/v2/threads/${threadId}`);
  }

  fork(threadId: string, request?: Api.ForkThreadRequest): Promise<Api.ForkThreadResponse> {
    return this.connection.send('POST', route`/api/v2/threads/${threadId}/fork`, request);
  }

  /** Keeps the named turn, and drops the later ones. */
  rollback(threadId: string, request: Api.RollbackThreadRequest): Promise<Api.RollbackThreadResponse> {
    return this.connection.send('POST', route`/api/v2/threads/${threadId}/rollback`, request);
  }

  compact(threadId: string): Promise<Api.SuccessResponse> {
    return this.connection.send('POST', route`/api/v2/threads/${threadId}/compact`);
  }

  /** During a turn, it steers that turn. */
  async submitTurn(threadId: string, request: Api.SubmitTurnRequest): Promise<Api.SubmitTurnResponse> {
    const init = { method: 'POST', body: JSON.stringify(request), headers: { 'Content-Type': 'application/json' } };
    const response = await this.connection.open(route`/api/v2/threads/${threadId}/turns`, init);
    this.beforeLatestTurn.set(threadId, response.headers.get('Last-Event-ID') ?? undefined);
    return (await response.json()) as Api.SubmitTurnResponse;
  }

  interrupt(threadId: string): Promise<Api.SuccessResponse> {
    return this.connection.send('POST', route`/api/v2/threads/${threadId}/turns/interrupt`);
  }

  listTurns(threadId: string, query?: Api.ListTurnsQuery): Promise<Api.ListTurnsResponse> {
    return this.connection.get(route`/api/v2/threads/${threadId}/turns`, query);
  }

  listItems(threadId: string, query?: Api.ListItemsQuery): Promise<Api.ListItemsResponse> {
    return this.connection.get(route`/api/v2/threads/${threadId}/items`, query);
  }

  /** With no `lastEventId`, it begins with the turn that this client last submitted, however soon that ended. */
  streamEvents(threadId: string, options: StreamOptions = {}): AsyncGenerator<StreamedEvent> {
    const lastEventId = options.lastEventId ?? this.beforeLatestTurn.get(threadId);
    return streamEvents(this.connection, route`/api/v2/threads/${threadId}/events`, { ...options, lastEventId });
  }

  listApprovals(threadId: string): Promise<Api.ListApprovalsResponse> {
    return this.connection.get(route`/api/v2/threads/${threadId}/approvals`);
  }

  answerApproval(
    threadId: string,
    approvalId: string,
    request: Api.AnswerApprovalRequest,
  ): Promise<Api.SuccessResponse> {
    return this.connection.send('POST', route`/api/v2/threads/${threadId}/approvals/${approvalId}`, request);
  }

  answerUserInput(
    threadId: string,
    approvalId: string,
    request: Api.AnswerUserInputRequest,
  ): Promise<Api.SuccessResponse> {
    return this.connection.send('POST', route`/api/v2/threads/${threadId}/user-input/${approvalId}`, request);
  }

  readGoal(threadId: string): Promise<Api.GoalResponse> {
    return this.connection.get(route`/api/v2/threads/${threadId}/goal`);
  }

  setGoal(threadId: string, request: Api.SetGoalRequest): Promise<Api.GoalResponse> {
    return this.connection.send('PUT', route`/api/v2/threads/${threadId}/goal`, request);
  }

  clearGoal(threadId: string): Promise<Api.ClearGoalResponse> {
    return this.connection.send('DELETE', route`/api/v2/threads/${threadId}/goal`);
  }

  listTerminals(threadId: string, query?: Api.PageQuery): Promise<Api.ListTerminalsResponse> {
    return this.connection.get(route`/api/v2/threads/${threadId}/background-terminals`, query);
  }

  endTerminal(threadId: string, processId: string): Promise<Api.TerminateTerminalResponse> {
    return this.connection.send('DELETE', route`/api/v2/threads/${threadId}/background-terminals/${processId}`);
  }

  endTerminals(threadId: string): Promise<Api.SuccessResponse> {
    return this.connection.send('DELETE', route`/api/v2/threads/${threadId}/background-terminals`);
  }
}
