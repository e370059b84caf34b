import type { ItemEntry, ListItemsResponse, ListTurnsResponse } from '@codex-fleet/contracts/gateway';
import { snakeKeys } from '@codex-fleet/protocol';
import { Injectable } from '@nestjs/common';
import { Codex } from '../../platform/codex/codex';
import { everyPage } from '../../platform/codex/every-page';
import { invalid } from '../../platform/http/gateway-error';
import { MAX_PAGE } from '../../platform/http/inputs';
import { ThreadCatalogue } from '../threads/thread-catalogue';
import { turnSummaryOf } from './turn-views';
import type { ListItemsDto, ListTurnsDto } from './turns.dto';

@Injectable()
export class TurnHistory {
  constructor(
    private readonly codex: Codex,
    private readonly catalogue: ThreadCatalogue,
  ) {}

  async turns(threadId: string, query: ListTurnsDto): Promise<ListTurnsResponse> {
    const { limit, cursor, sort_direction: sortDirection, items_view: view } = query;
    const itemsView = view === 'none' ? 'notLoaded' : view;
    const page = await this.codex.request('thread/turns/list', { threadId, limit, cursor, sortDirection, itemsView });
    return { data: page.data.map(turnSummaryOf), next_cursor: page.nextCursor };
  }

  async items(threadId: string, query: ListItemsDto): Promise<ListItemsResponse> {
    if ((await this.catalogue.read(threadId)).historyMode === 'legacy') return this.legacyItems(threadId, query);
    const { limit, cursor, sort_direction: sortDirection, turn_id: turnId } = query;
    const page = await this.codex.request('thread/items/list', { threadId, turnId, limit, cursor, sortDirection });
    const data = page.data.map((entry) => ({ turn_id: entry.turnId, item: snakeKeys(entry.item) }));
    return { data, next_cursor: page.nextCursor };
  }

  /** Codex gives the items of an older rollout only within its turns. The cursor is then an offset. */
  private async legacyItems(
    threadId: string,
    { limit, cursor = '0', sort_direction, turn_id }: ListItemsDto,
  ): Promise<ListItemsResponse> {
    if (!/^\d{1,9}$/.test(cursor)) throw invalid('invalid cursor');
    const params = { threadId, limit: MAX_PAGE, sortDirection: 'asc', itemsView: 'full' } as const;
    const all: ItemEntry[] = [];
    for await (const { id, items } of everyPage((next) =>
      this.codex.request('thread/turns/list', { ...params, cursor: next }),
    ))
      if (id === (turn_id ?? id)) for (const item of items) all.push({ turn_id: id, item: snakeKeys(item) });
    if (sort_direction === 'desc') all.reverse();
    const end = Number(cursor) + limit;
    return { data: all.slice(Number(cursor), end), next_cursor: end < all.length ? String(end) : null };
  }
}
