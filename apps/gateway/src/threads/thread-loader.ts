import type { ConfigValues } from '@codex-fleet/contracts/gateway';
import { MINUTE } from '@codex-fleet/service/time';
import { Injectable } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import { Codex } from '../codex/codex';
import { Workspace } from '../config/workspace';
import { type LiveThread, LiveThreads } from './live-threads';
import { differences, liveParams, loadParams, withChanges } from './override-params';
import { ThreadCatalogue } from './thread-catalogue';
import { ThreadOverrides } from './thread-overrides';

const RELEASED_AFTER = 30 * MINUTE;

/** Has a thread in Codex's memory whenever it is needed, with its own settings. */
@Injectable()
export class ThreadLoader {
  private readonly queues = new Map<string, Promise<unknown>>();

  constructor(
    private readonly codex: Codex,
    private readonly workspace: Workspace,
    private readonly live: LiveThreads,
    private readonly catalogue: ThreadCatalogue,
    private readonly overrides: ThreadOverrides,
  ) {}

  /** Changes to one thread take turns, since most are several requests to Codex. Never call it from within itself. */
  exclusively<Result>(threadId: string, work: () => Promise<Result>): Promise<Result> {
    const result = (this.queues.get(threadId) ?? Promise.resolve()).then(work);
    const done = () => this.queues.get(threadId) === tail && this.queues.delete(threadId);
    const tail: Promise<unknown> = result.then(done, done);
    this.queues.set(threadId, tail);
    return result;
  }

  whileLoaded<Result>(threadId: string, work: () => Promise<Result>, changes: ConfigValues = {}): Promise<Result> {
    return this.exclusively(threadId, async () => {
      await this.load(threadId, changes);
      return work();
    });
  }

  /** Stops listening to it. Codex unloads it a while later, and then another Codex can open it. */
  release(threadId: string): Promise<{ status: string }> {
    return this.exclusively(threadId, () => this.unsubscribe(threadId, 'release it'));
  }

  @Interval(MINUTE)
  async releaseIdle(): Promise<void> {
    const isIdle = (thread?: LiveThread) =>
      thread !== undefined && thread.isLoaded && !thread.turn && Date.now() - thread.usedAt > RELEASED_AFTER;
    for (const threadId of this.live.idsWhere(isIdle)) {
      await this.exclusively(threadId, async () => {
        // Unloading would end its background terminals.
        const terminals = await this.codex.request('thread/backgroundTerminals/list', { threadId, limit: 1 });
        if (terminals.data.length === 0 && isIdle(this.live.find(threadId))) await this.unsubscribe(threadId, '');
      }).catch(() => undefined);
    }
  }

  private async load(threadId: string, asked: ConfigValues): Promise<void> {
    const before = this.overrides.of(threadId);
    const changes = differences(before, asked);
    const isChanged = Object.keys(changes).length > 0;
    const after = withChanges(before, changes);

    if (this.live.find(threadId)?.isLoaded && isChanged) {
      const params = liveParams(changes);
      if (params) await this.codex.request('thread/settings/update', { threadId, ...params });
      // Codex ignores the settings of a resume while anyone listens to the thread.
      else await this.unsubscribe(threadId, `change ${Object.keys(changes).join(', ')}`);
    }
    if (!this.live.find(threadId)?.isLoaded) {
      const cwd = this.workspace.require((await this.catalogue.read(threadId)).cwd);
      await this.codex.request('thread/resume', { threadId, cwd, excludeTurns: true, ...loadParams(after) });
    }
    this.live.update(threadId, { isLoaded: true });
    if (isChanged) this.overrides.save(threadId, after);
  }

  private async unsubscribe(threadId: string, purpose: string): Promise<{ status: string }> {
    this.live.requireIdle(threadId, purpose);
    const answer = await this.codex.request('thread/unsubscribe', { threadId });
    if (this.live.isKnown(threadId)) this.live.update(threadId, { isLoaded: false });
    return answer;
  }
}
