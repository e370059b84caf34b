import type { ListItemsResponse, ListTurnsResponse, SubmitTurnRequest } from '@codex-fleet/contracts/gateway';
import { type CollaborationMode, type ModeKind, snakeKeys } from '@codex-fleet/protocol';
import { Injectable } from '@nestjs/common';
import { setTimeout as sleep } from 'node:timers/promises';
import { Codex } from '../codex/codex';
import { FleetService } from '../fleet/fleet.service';
import { hasCode } from '../http/gateway-error';
import { LiveThreads } from '../threads/live-threads';
import { ThreadCatalogue } from '../threads/thread-catalogue';
import { ThreadLoader } from '../threads/thread-loader';
import { TurnInputs } from './turn-inputs';
import { turnSummaryOf } from './turn-views';
import type { ListItemsDto, ListTurnsDto } from './turns.dto';

const INTERRUPT_TRIES = 50;
const INTERRUPT_PAUSE = 100;

@Injectable()
export class TurnsService {
  constructor(
    private readonly codex: Codex,
    private readonly fleet: FleetService,
    private readonly live: LiveThreads,
    private readonly catalogue: ThreadCatalogue,
    private readonly loader: ThreadLoader,
    private readonly inputs: TurnInputs,
  ) {}

  /** Resolves to the turn's id. */
  async submit(threadId: string, { input: asked, config_overrides, mode }: SubmitTurnRequest): Promise<string> {
    const input = await this.inputs.resolve(threadId, asked);
    await this.fleet.admit(threadId);
    const start = async () => {
      const collaborationMode = mode && (await this.inMode(threadId, mode));
      const { turn } = await this.codex.request('turn/start', { threadId, input, collaborationMode });
      this.live.noteTurn(threadId, turn);
      return turn.id;
    };
    return this.loader.whileLoaded(threadId, start, config_overrides);
  }

  /** Does nothing if no turn is running. */
  async interrupt(threadId: string): Promise<void> {
    await this.catalogue.requireExisting(threadId);
    const turnId = this.live.find(threadId)?.turn?.id;
    for (let tries = 1; turnId && turnId === this.live.find(threadId)?.turn?.id; tries++) {
      try {
        await this.codex.request('turn/interrupt', { threadId, turnId });
        return;
      } catch (error) {
        // Codex calls a turn inactive both just before it begins and just after it ends.
        if (!hasCode(error, 'CONFLICT') || tries === INTERRUPT_TRIES) throw error;
        await sleep(INTERRUPT_PAUSE);
      }
    }
  }

  async compact(threadId: string): Promise<void> {
    await this.fleet.admit(threadId);
    await this.loader.whileLoaded(threadId, () => {
      this.live.requireIdle(threadId, 'compact');
      return this.codex.request('thread/compact/start', { threadId });
    });
  }

  async listTurns(threadId: string, query: ListTurnsDto): Promise<ListTurnsResponse> {
    const { limit, cursor, sort_direction: sortDirection, items_view: view } = query;
    const itemsView = view === 'none' ? 'notLoaded' : view;
    const page = await this.codex.request('thread/turns/list', { threadId, limit, cursor, sortDirection, itemsView });
    return { data: page.data.map(turnSummaryOf), next_cursor: page.nextCursor };
  }

  async listItems(threadId: string, query: ListItemsDto): Promise<ListItemsResponse> {
    const { limit, cursor, sort_direction: sortDirection, turn_id: turnId } = query;
    // For a thread that it does not have, Codex says only that the method is not supported.
    await this.catalogue.requireExisting(threadId);
    const page = await this.codex.request('thread/items/list', { threadId, turnId, limit, cursor, sortDirection });
    const data = page.data.map((entry) => ({ turn_id: entry.turnId, item: snakeKeys(entry.item) }));
    return { data, next_cursor: page.nextCursor };
  }

  /** Codex takes a mode only together with a model and an effort, so it is given those that the thread has. */
  private async inMode(threadId: string, mode: ModeKind): Promise<CollaborationMode> {
    const { model, reasoningEffort } = await this.catalogue.read(threadId);
    return { mode, settings: { model: model ?? '', reasoning_effort: reasoningEffort, developer_instructions: null } };
  }
}
