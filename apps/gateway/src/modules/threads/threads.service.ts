import type {
  ConfigValues,
  CreateThreadResponse,
  ThreadDetails,
  UpdateMetadataRequest,
} from '@codex-fleet/contracts/gateway';
import { Injectable } from '@nestjs/common';
import { Codex } from '../../platform/codex/codex';
import { configDefaults } from '../../platform/codex/config-defaults';
import { Workspace } from '../../platform/config/workspace';
import { GatewayError, hasCode } from '../../platform/http/gateway-error';
import { FleetService } from '../fleet/fleet.service';
import { LiveThreads } from './live-threads';
import { loadParams, withChanges } from './override-params';
import { ThreadCatalogue } from './thread-catalogue';
import { ThreadLoader } from './thread-loader';
import { ThreadOverrides } from './thread-overrides';
import { isArchived, requireUnarchived } from './thread-views';

@Injectable()
export class ThreadsService {
  constructor(
    private readonly codex: Codex,
    private readonly workspace: Workspace,
    private readonly fleet: FleetService,
    private readonly live: LiveThreads,
    private readonly catalogue: ThreadCatalogue,
    private readonly loader: ThreadLoader,
    private readonly overrides: ThreadOverrides,
  ) {}

  async create(folder: string | undefined, asked: ConfigValues): Promise<CreateThreadResponse> {
    const cwd = this.workspace.require(folder);
    const [{ config }] = await Promise.all([this.codex.request('config/read', { cwd }), this.fleet.refresh()]);
    const overrides = withChanges(this.fleet.hostOverrides(), asked);
    // Starting a thread that may write makes Codex trust the folder for good, and run the programs that its own
    // config names. Resuming does not, so such a thread starts read-only and gets its sandbox when it is first used.
    const mayWrite =
      (overrides.sandbox_mode ?? config.sandbox_mode ?? config.default_permissions ?? 'read-only') !== 'read-only';
    const params = loadParams(mayWrite ? { ...overrides, sandbox_mode: 'read-only' } : overrides);
    const { thread, model } = await this.codex.request('thread/start', { cwd, ...params });
    // Codex saves no thread before its first turn, unless it is moved to a section, even to none.
    await this.codex.request('thread/section/move', { threadId: thread.id, sectionId: null });
    this.adopt(thread.id, overrides, true);
    if (mayWrite) await this.loader.release(thread.id);
    return { thread_id: thread.id, model };
  }

  async resume(threadId: string, changes: ConfigValues): Promise<void> {
    try {
      await this.loader.whileLoaded(threadId, () => Promise.resolve(), changes);
    } catch (error) {
      if (!hasCode(error, 'THREAD_NOT_FOUND')) throw error;
      throw new GatewayError('NOT_FOUND', `Rollout file not found for thread: ${threadId}`);
    }
  }

  /** Resumes it with these settings on top of its own, until `giveBack`. A null leaves the thread's own. */
  async useTemporarily(threadId: string, settings: ConfigValues): Promise<void> {
    const { model, cwd } = await this.catalogue.read(threadId);
    const { approval_policy = null } = await configDefaults(this.codex.request, this.workspace.require(cwd));
    this.overrides.beginTemporary(threadId, withChanges({}, { model, approval_policy }));
    const own = this.overrides.lasting(threadId);
    const changes = Object.entries(settings).map(([key, value]) => [key, value ?? own[key] ?? null] as const);
    await this.resume(threadId, Object.fromEntries(changes));
  }

  /** For a thread that has been unloaded since. */
  giveBack(threadId: string): void {
    this.overrides.endTemporary(threadId);
  }

  /** Resolves to the new thread's id. */
  async fork(threadId: string, lastTurnId: string | undefined): Promise<string> {
    const source = await this.catalogue.read(threadId);
    const cwd = this.workspace.require(source.cwd);
    // Left to itself, a fork would take its model from config.toml.
    const inherited = { model: source.model, model_reasoning_effort: source.reasoningEffort };
    const overrides = withChanges(inherited, this.overrides.of(threadId));
    const params = { threadId, lastTurnId, cwd, excludeTurns: true, deferGoalContinuation: true };
    const { thread } = await this.codex.request('thread/fork', { ...params, ...loadParams(overrides) });
    this.adopt(thread.id, overrides, !thread.preview);
    return thread.id;
  }

  /** Keeps that turn and drops the later ones. Files stay as they are. */
  rollBack(threadId: string, turnId: string): Promise<void> {
    return this.loader.whileLoaded(threadId, async () => {
      this.live.requireIdle(threadId, 'roll back');
      const ids = await this.catalogue.turnIds(threadId);
      if (!ids.includes(turnId)) throw new GatewayError('NOT_FOUND', `Turn not found: ${turnId}`);
      const beforeTurnId = ids[ids.indexOf(turnId) + 1];
      if (beforeTurnId) await this.codex.request('thread/revert', { threadId, beforeTurnId });
      // Codex has said that it unloaded the thread, and has loaded it again since.
      this.live.update(threadId, { isLoaded: true });
    });
  }

  /** Resolves to where its rollout now is. */
  archive(threadId: string): Promise<string | null> {
    return this.loader.exclusively(threadId, async () => {
      if (!isArchived(await this.catalogue.read(threadId))) await this.codex.request('thread/archive', { threadId });
      return (await this.catalogue.read(threadId)).path;
    });
  }

  unarchive(threadId: string): Promise<void> {
    return this.loader.exclusively(threadId, async () => {
      if (isArchived(await this.catalogue.read(threadId))) await this.codex.request('thread/unarchive', { threadId });
    });
  }

  async delete(threadId: string): Promise<void> {
    await this.loader.exclusively(threadId, async () => {
      await this.fleet.requireReported();
      await this.codex.request('thread/delete', { threadId });
    });
  }

  updateMetadata(threadId: string, { name, git_info: git }: UpdateMetadataRequest): Promise<ThreadDetails> {
    return this.loader.exclusively(threadId, async () => {
      requireUnarchived(await this.catalogue.read(threadId));
      if (git) {
        const gitInfo = { sha: git.sha, branch: git.branch, originUrl: git.origin_url };
        await this.codex.request('thread/metadata/update', { threadId, gitInfo });
      }
      if (name) await this.codex.request('thread/name/set', { threadId, name });
      return this.catalogue.describe(threadId);
    });
  }

  private adopt(threadId: string, overrides: ConfigValues, isUnlisted: boolean): void {
    this.overrides.save(threadId, overrides);
    this.live.update(threadId, { isLoaded: true, isUnlisted });
  }
}
