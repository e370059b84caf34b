import type { ConfigValues } from '@codex-fleet/contracts/gateway';
import type { Thread } from '@codex-fleet/protocol';
import { InOrderByKey } from '@codex-fleet/util/in-order-by-key';
import { MINUTE } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import { Codex } from '../../platform/codex/codex';
import { configDefaults } from '../../platform/codex/config-defaults';
import { Workspace } from '../../platform/config/workspace';
import { GatewayError } from '../../platform/http/gateway-error';
import { FleetService } from '../fleet/fleet.service';
import { type LiveThread, LiveThreads } from './live-threads';
import { areLive, differences, liveParams, loadParams, withChanges } from './override-params';
import { ThreadCatalogue } from './thread-catalogue';
import { ThreadOverrides } from './thread-overrides';
import { requireUnarchived } from './thread-views';

const RELEASED_AFTER = 30 * MINUTE;

/** Has a thread in Codex's memory whenever it is needed, with its own settings. */
@Injectable()
export class ThreadLoader {
  private readonly changes = new InOrderByKey();

  constructor(
    private readonly codex: Codex,
    private readonly workspace: Workspace,
    private readonly fleet: FleetService,
    private readonly live: LiveThreads,
    private readonly catalogue: ThreadCatalogue,
    private readonly overrides: ThreadOverrides,
  ) {}

  /** Changes to one thread take turns, since most are several requests to Codex. Never call it from within itself. */
  exclusively<Result>(threadId: string, work: () => Promise<Result>): Promise<Result> {
    return this.changes.run(threadId, work);
  }

  whileLoaded<Result>(threadId: string, work: () => Promise<Result>, changes: ConfigValues = {}): Promise<Result> {
    return this.exclusively(threadId, async () => {
      await this.load(threadId, changes);
      return work();
    });
  }

  /** Unloads it, which ends its background terminals and lets another Codex open it. */
  release(threadId: string): Promise<{ status: string }> {
    return this.exclusively(threadId, () => this.unload(threadId, 'release it'));
  }

  @Interval(MINUTE)
  async releaseIdle(): Promise<void> {
    const isIdle = (thread?: LiveThread) =>
      thread !== undefined && thread.isLoaded && !thread.turn && performance.now() - thread.usedAt > RELEASED_AFTER;
    for (const threadId of this.live.idsWhere(isIdle)) {
      await this.exclusively(threadId, async () => {
        // Unloading would end its background terminals.
        const terminals = await this.codex.request('thread/backgroundTerminals/list', { threadId, limit: 1 });
        if (terminals.data.length === 0 && isIdle(this.live.find(threadId))) await this.unload(threadId, '');
      }).catch(() => undefined);
    }
  }

  private async load(threadId: string, asked: ConfigValues): Promise<void> {
    const before = this.overrides.of(threadId);
    const wanted = differences(before, asked);
    const isChanged = Object.keys(wanted).length > 0;
    if (isChanged || !this.live.find(threadId)?.isLoaded) {
      const thread = await this.catalogue.read(threadId);
      requireUnarchived(thread);
      const cwd = this.workspace.require(thread.cwd);
      const changes = await this.withDefaults(wanted, cwd);
      if (this.live.find(threadId)?.isLoaded && areLive(changes)) await this.update(threadId, changes);
      else await this.reload({ ...thread, cwd }, before, changes);
    }
    if ('model' in wanted) this.fleet.noteNewModel(threadId);
    this.live.update(threadId, { isLoaded: true });
    if ('developer_instructions' in wanted) await this.instruct(threadId, wanted.developer_instructions);
    if (isChanged) this.overrides.save(threadId, withChanges(before, wanted));
  }

  /** To Codex, no value means "as before", so a removed one must be replaced by name. */
  private async withDefaults(changes: ConfigValues, cwd: string): Promise<ConfigValues> {
    if (!Object.values(changes).includes(null)) return changes;
    const defaults = await configDefaults(this.codex.request, cwd);
    return Object.fromEntries(Object.entries(changes).map(([key, value]) => [key, value ?? defaults[key] ?? null]));
  }

  private async reload(
    { id: threadId, cwd, status }: Thread,
    before: ConfigValues,
    changes: ConfigValues,
  ): Promise<void> {
    // Codex ignores the settings of a resume if it has the thread in memory, as it has a sub-agent.
    if (status.type !== 'notLoaded' && Object.keys(changes).length > 0)
      await this.unload(threadId, `change ${Object.keys(changes).join(', ')}`);
    // An active goal goes on at once, so the fleet's verdict must be fresh.
    if ((await this.codex.request('thread/goal/get', { threadId })).goal?.status === 'active')
      await this.fleet.refresh();
    await this.codex.request('thread/resume', {
      threadId,
      cwd,
      excludeTurns: true,
      ...loadParams({ ...before, ...changes }),
    });
  }

  private async update(threadId: string, changes: ConfigValues): Promise<void> {
    await this.codex.request('thread/settings/update', { threadId, ...liveParams(changes) });
  }

  /** Codex gives the model a thread's instructions only at the start of its history, and after a compaction. */
  private async instruct(threadId: string, instructions: ConfigValues[string] | undefined): Promise<void> {
    if (!(await this.catalogue.read(threadId)).preview) return;
    const text = instructions
      ? `These replace any earlier extra instructions for this thread:\n\n${String(instructions)}`
      : 'The earlier extra instructions for this thread no longer apply.';
    const items = [{ type: 'message', role: 'developer', content: [{ type: 'input_text', text }] }];
    await this.codex.request('thread/inject_items', { threadId, items });
  }

  private async unload(threadId: string, purpose: string): Promise<{ status: string }> {
    this.live.requireIdle(threadId, purpose);
    // Asked for first, because it may come before the answer.
    const closed = this.codex.whenHeard(
      ({ method, params }) => method === 'thread/closed' && params.threadId === threadId,
    );
    const answer = await this.codex.request('thread/unsubscribe', { threadId });
    if (this.live.isKnown(threadId)) this.live.update(threadId, { isLoaded: false });
    if (answer.status === 'unsubscribed' && !(await closed))
      throw new GatewayError('CODEX_TIMEOUT', `Codex has not unloaded thread ${threadId}`);
    return answer;
  }
}
