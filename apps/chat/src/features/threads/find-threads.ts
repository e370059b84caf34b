import type { ListThreadsResponse, ThreadSummary } from '@codex-fleet/client';
import { gateway } from '../../shared/gateway';

interface Found {
  threads: ThreadSummary[];
  hasMore: boolean;
}

async function firstPages(
  count: number,
  ask: (cursor: string | undefined) => Promise<ListThreadsResponse>,
): Promise<Found> {
  const threads = [];
  let cursor: string | undefined;
  for (let page = 0; page < count && (page === 0 || cursor); page++) {
    const answer = await ask(cursor);
    threads.push(...answer.threads);
    cursor = answer.next_cursor ?? undefined;
  }
  return { threads, hasMore: cursor !== undefined };
}

/** The latest first. Codex searches titles and messages apart, so a search asks for both. */
export async function findThreads(search: string, archived: boolean, pages: number): Promise<Found> {
  const query = { archived, search_term: search };
  const results = await Promise.all([
    firstPages(pages, (cursor) => gateway.threads.list({ ...query, cursor, sort_key: 'updated_at' })),
    ...(search ? [firstPages(pages, (cursor) => gateway.threads.search({ ...query, cursor }))] : []),
  ]);
  const distinct = new Map(results.flatMap(({ threads }) => threads).map((thread) => [thread.thread_id, thread]));
  return {
    threads: [...distinct.values()].sort((a, b) => b.updated_at.localeCompare(a.updated_at)),
    hasMore: results.some(({ hasMore }) => hasMore),
  };
}
