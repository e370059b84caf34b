import type {
  ListThreadsQuery,
  ListThreadsResponse,
  SearchThreadsQuery,
  ThreadDetails,
  ThreadSummary,
} from '@codex-fleet/contracts/gateway';
import type { Thread, ThreadListParams, ThreadSourceKind } from '@codex-fleet/protocol';
import { Injectable } from '@nestjs/common';
import { Codex } from '../../platform/codex/codex';
import { everyPage } from '../../platform/codex/every-page';
import { realPathOf, Workspace } from '../../platform/config/workspace';
import { MAX_PAGE } from '../../platform/http/inputs';
import { LiveThreads } from './live-threads';
import { ThreadOverrides } from './thread-overrides';
import { isArchived, summaryOf } from './thread-views';

/** Codex's own default would hide the threads of `codex exec`. */
const STARTED_BY_PEOPLE: ThreadSourceKind[] = ['cli', 'vscode', 'exec', 'appServer'];
/** Codex gives an app-server's threads this source. */
const OWN_SOURCE = 'vscode';

/** Whether a thread with no turn belongs in a list, which Codex does not say. */
function matches(
  thread: Thread,
  { archived, cwd, searchTerm, parentThreadId, modelProviders, sourceKinds }: ThreadListParams,
) {
  return (
    isArchived(thread) === Boolean(archived) &&
    !parentThreadId &&
    (!cwd || cwd === thread.cwd) &&
    (!searchTerm || Boolean(thread.name?.includes(searchTerm))) &&
    (!modelProviders?.length || modelProviders.includes(thread.modelProvider)) &&
    Boolean(sourceKinds?.includes(OWN_SOURCE))
  );
}

/** Reads threads, and never loads one. */
@Injectable()
export class ThreadCatalogue {
  constructor(
    private readonly codex: Codex,
    private readonly workspace: Workspace,
    private readonly live: LiveThreads,
    private readonly overrides: ThreadOverrides,
  ) {}

  async read(threadId: string): Promise<Thread> {
    return (await this.codex.request('thread/read', { threadId })).thread;
  }

  async requireExisting(threadId: string): Promise<void> {
    if (!this.live.isKnown(threadId)) await this.read(threadId);
  }

  summarize(thread: Thread): ThreadSummary {
    return summaryOf(thread, this.workspace.holds(thread.cwd));
  }

  async describe(threadId: string): Promise<ThreadDetails> {
    const thread = await this.read(threadId);
    return {
      ...this.summarize(thread),
      config_overrides: this.overrides.of(threadId),
      active_turn_id: this.live.find(threadId)?.turn?.id ?? null,
      token_usage: this.live.find(threadId)?.usage ?? null,
      last_event_id: this.live.joiningPointOf(threadId),
    };
  }

  async list(query: ListThreadsQuery): Promise<ListThreadsResponse> {
    const params: ThreadListParams = {
      limit: query.limit,
      cursor: query.cursor,
      sortKey: query.sort_key,
      sortDirection: query.sort_direction,
      archived: query.archived,
      cwd: query.cwd && (realPathOf(query.cwd) ?? query.cwd),
      searchTerm: query.search_term,
      parentThreadId: query.parent_thread_id,
      modelProviders: query.model_providers ?? [],
      sourceKinds: query.source_kinds?.length ? query.source_kinds : query.parent_thread_id ? null : STARTED_BY_PEOPLE,
    };
    const { data, nextCursor } = await this.codex.request('thread/list', params);
    const isAscending = query.sort_direction === 'asc';
    // Threads with no turn count as the newest, on top of the page's limit.
    const holdsTheNewest = isAscending ? nextCursor === null : !query.cursor;
    const unlisted = holdsTheNewest ? await this.unlisted(params, data) : [];
    const threads = isAscending ? [...data, ...unlisted] : [...unlisted.reverse(), ...data];
    return { threads: threads.map((thread) => this.summarize(thread)), next_cursor: nextCursor };
  }

  async search({ search_term: searchTerm, archived, limit, cursor }: SearchThreadsQuery): Promise<ListThreadsResponse> {
    const params = { searchTerm, archived, limit, cursor, sourceKinds: STARTED_BY_PEOPLE };
    const { data, nextCursor } = await this.codex.request('thread/search', params);
    return { threads: data.map(({ thread }) => this.summarize(thread)), next_cursor: nextCursor };
  }

  /** Oldest first. */
  async turnIds(threadId: string): Promise<string[]> {
    const params = { threadId, limit: MAX_PAGE, sortDirection: 'asc', itemsView: 'notLoaded' } as const;
    const ids = [];
    for await (const { id } of everyPage((cursor) => this.codex.request('thread/turns/list', { ...params, cursor })))
      ids.push(id);
    return ids;
  }

  /** The thread, its parent, and so on up. */
  async lineageOf(threadId: string): Promise<string[]> {
    const parent = (await this.read(threadId).catch(() => undefined))?.parentThreadId;
    return parent ? [threadId, ...(await this.lineageOf(parent))] : [threadId];
  }

  private async unlisted(params: ThreadListParams, listed: Thread[]): Promise<Thread[]> {
    const ids = this.live
      .idsWhere(({ isUnlisted }) => isUnlisted)
      .filter((id) => !listed.some((each) => each.id === id));
    const threads = await Promise.all(ids.slice(-MAX_PAGE).map((id) => this.read(id).catch(() => [])));
    return threads.flat().filter((thread) => matches(thread, params));
  }
}
