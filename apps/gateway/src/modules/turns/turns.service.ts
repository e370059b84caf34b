import type { SubmitTurnRequest, TurnInput } from '@codex-fleet/contracts/gateway';
import type { CollaborationMode, ModeKind } from '@codex-fleet/protocol';
import { Injectable } from '@nestjs/common';
import { setTimeout as sleep } from 'node:timers/promises';
import { Codex } from '../../platform/codex/codex';
import { EventLog } from '../../platform/events/event-log';
import { GatewayError, hasCode } from '../../platform/http/gateway-error';
import { FleetService } from '../fleet/fleet.service';
import { LiveThreads } from '../threads/live-threads';
import { ThreadCatalogue } from '../threads/thread-catalogue';
import { ThreadLoader } from '../threads/thread-loader';
import { TurnInputs } from './turn-inputs';

const KEYS_KEPT = 1000;
const INTERRUPT_TRIES = 500;
const INTERRUPT_PAUSE = 20;

const textOf = (inputs: TurnInput[]): string =>
  inputs.map((input) => (input.type === 'text' ? input.text : '')).join('');

@Injectable()
export class TurnsService {
  private readonly submitted = new Map<string, Promise<string>>();

  constructor(
    private readonly codex: Codex,
    private readonly fleet: FleetService,
    private readonly log: EventLog,
    private readonly live: LiveThreads,
    private readonly catalogue: ThreadCatalogue,
    private readonly loader: ThreadLoader,
    private readonly inputs: TurnInputs,
  ) {}

  /** Resolves to the turn's id. */
  submit(threadId: string, request: SubmitTurnRequest): Promise<string> {
    if (!request.idempotency_key) return this.start(threadId, request);
    const key = `${threadId} ${request.idempotency_key}`;
    const turnId = this.submitted.get(key) ?? this.start(threadId, request);
    this.submitted.set(key, turnId);
    turnId.catch(() => this.submitted.delete(key));
    for (const old of [...this.submitted.keys()].slice(0, -KEYS_KEPT)) this.submitted.delete(old);
    return turnId;
  }

  /** Resolves once the running turn has ended, if there is one. */
  async interrupt(threadId: string): Promise<void> {
    await this.catalogue.requireExisting(threadId);
    const turnId = this.live.find(threadId)?.turn?.id;
    let isTaken = false;
    for (let tries = 0; turnId && turnId === this.live.find(threadId)?.turn?.id; tries++) {
      if (tries === INTERRUPT_TRIES) throw new GatewayError('CODEX_TIMEOUT', 'Codex has not ended the turn yet');
      if (tries > 0) await sleep(INTERRUPT_PAUSE);
      try {
        if (!isTaken) await this.codex.request('turn/interrupt', { threadId, turnId });
        isTaken = true;
      } catch (error) {
        // Codex calls a turn inactive both just before it begins and just after it ends.
        if (!hasCode(error, 'CONFLICT')) throw error;
      }
    }
  }

  /** Ends its turn and its background terminals, and lets go of the thread. */
  async halt(threadId: string): Promise<void> {
    await this.interrupt(threadId);
    if (!this.live.find(threadId)?.isLoaded) return;
    await this.codex.request('thread/backgroundTerminals/clean', { threadId });
    await this.loader.release(threadId);
  }

  async compact(threadId: string): Promise<void> {
    await this.fleet.admit(threadId);
    await this.loader.whileLoaded(threadId, () => {
      this.live.requireIdle(threadId, 'compact');
      return this.codex.request('thread/compact/start', { threadId });
    });
  }

  private async start(threadId: string, { input: asked, config_overrides, mode }: SubmitTurnRequest): Promise<string> {
    const input = await this.inputs.resolve(threadId, asked);
    await this.fleet.admit(threadId, config_overrides);
    const send = async () => {
      const collaborationMode = mode && (await this.inMode(threadId, mode));
      const running = this.live.find(threadId)?.turn?.id;
      // Told before Codex can take it up, so that a reader can tell what is still waiting.
      if (running)
        this.log.publish([threadId], {
          event: 'turn/steered',
          data: { thread_id: threadId, turn_id: running, text: textOf(asked) },
        });
      const { turn } = await this.codex.request('turn/start', { threadId, input, collaborationMode });
      this.live.noteTurn(threadId, turn);
      return turn.id;
    };
    return this.loader.whileLoaded(threadId, send, config_overrides);
  }

  /** Codex takes a mode only together with a model and an effort, so it is given those that the thread has. */
  private async inMode(threadId: string, mode: ModeKind): Promise<CollaborationMode> {
    const { model, reasoningEffort } = await this.catalogue.read(threadId);
    return { mode, settings: { model: model ?? '', reasoning_effort: reasoningEffort, developer_instructions: null } };
  }
}
