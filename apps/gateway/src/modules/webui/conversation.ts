import type { ConfigValues, WebUiStatus } from '@codex-fleet/contracts/gateway';
import { InOrder } from '@codex-fleet/util/in-order';
import { Injectable } from '@nestjs/common';
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { Codex } from '../../platform/codex/codex';
import { redactText } from '../../platform/codex/redact';
import { Workspace } from '../../platform/config/workspace';
import { EventLog } from '../../platform/events/event-log';
import { MemoryFile } from '../memory/memory-file';
import { ThreadCatalogue } from '../threads/thread-catalogue';
import { ThreadsService } from '../threads/threads.service';
import { TurnsService } from '../turns/turns.service';
import { Broadcaster } from './broadcaster';
import { ProjectHistory } from './project-history';
import { type Session, SessionFiles } from './session-files';
import { toWebUiEvent } from './to-webui-event';
import { WebUiSettings } from './webui-settings';

/** This API's one current thread. To its callers that thread is a process of their own, which they start and stop. */
@Injectable()
export class Conversation {
  private session?: Session;
  /** Set while the thread counts as running. */
  private attachment?: { threadId: string; stopListening: () => void };
  private readonly changes = new InOrder();

  constructor(
    codex: Codex,
    private readonly log: EventLog,
    private readonly workspace: Workspace,
    private readonly catalogue: ThreadCatalogue,
    private readonly threads: ThreadsService,
    private readonly turns: TurnsService,
    private readonly memory: MemoryFile,
    private readonly files: SessionFiles,
    private readonly settings: WebUiSettings,
    private readonly history: ProjectHistory,
    private readonly broadcaster: Broadcaster,
  ) {
    memory.on('changed', () => void this.announce());
    codex.on('stderr', (line) => {
      if (this.attachment) broadcaster.send('stderr', { text: redactText(stripVTControlCharacters(line)) });
    });
    codex.on('down', (reason) => {
      if (this.attachment) this.say(reason);
    });
  }

  /** The folder whose memory applies. */
  get cwd(): string | undefined {
    const cwd = this.session?.cwd;
    return cwd && this.workspace.holds(cwd) ? cwd : undefined;
  }

  /** Another client may have rolled the thread back, which moves it to a new file, or archived or deleted it. */
  async current(): Promise<Session | undefined> {
    const { session, attachment } = this;
    const thread = attachment && (await this.catalogue.read(attachment.threadId).catch(() => undefined));
    try {
      return session && this.files.open(thread?.path ?? session.path);
    } catch {
      return undefined;
    }
  }

  async status(): Promise<WebUiStatus> {
    const [session, config] = await Promise.all([this.current(), this.settings.read()]);
    const stats = session && statSync(session.path, { throwIfNoEntry: false });
    return {
      resumed: session !== undefined,
      resume_path: session?.path ?? null,
      resume_meta: stats ? { name: basename(session.path), mtimeMs: stats.mtimeMs, size: stats.size } : null,
      memory: this.readableFacts(),
      config,
    };
  }

  /** Sends the status to every reader. It never throws. */
  async announce(): Promise<void> {
    if (!this.broadcaster.hasReaders) return;
    try {
      this.broadcaster.send('status', await this.status());
    } catch (error) {
      this.broadcaster.send('error', { text: (error as Error).message });
    }
  }

  send(text: string): Promise<void> {
    return this.inOrder(async () => {
      const threadId = await this.start();
      await this.turns.submit(threadId, { input: [{ type: 'text', text }, { type: 'memory' }] });
      this.remember();
    });
  }

  /**
   * Codex loads the session at the next message, so one of any size can be chosen and read at once.
   * With none, that message starts a thread.
   */
  resume(session: Session | undefined): Promise<void> {
    return this.inOrder(async () => {
      await this.stop();
      this.session = session;
      this.remember();
      if (session) this.say(`Resuming from rollout: ${session.path}`);
      await this.announce();
    });
  }

  restart(): Promise<void> {
    return this.inOrder(async () => {
      const threadId = this.attachment?.threadId;
      // It keeps the thread meanwhile, so that the model is told only of instructions that have changed or gone.
      if (threadId) await this.turns.halt(threadId).then(() => this.configure(threadId, this.settings.overrides()));
      else if (this.session) await this.start();
      await this.announce();
    });
  }

  shutDown(): Promise<void> {
    return this.inOrder(() => this.stop());
  }

  delete(session: Session): Promise<void> {
    return this.inOrder(async () => {
      await this.files.delete(session);
      this.history.forgetMissing();
      await this.refresh();
      await this.announce();
    });
  }

  /** A stream must open all the same. `GET /memory` and the next message say what is wrong. */
  private readableFacts(): string[] {
    try {
      return this.memory.facts(this.cwd);
    } catch {
      return [];
    }
  }

  private inOrder(change: () => Promise<void>): Promise<void> {
    return this.changes.run(() => this.refresh().then(change));
  }

  private async refresh(): Promise<void> {
    this.session = await this.current();
    if (!this.session) this.detach();
  }

  /** Resolves to the thread's id. The settings are applied here, and so only at a start. */
  private async start(): Promise<string> {
    if (this.attachment) return this.attachment.threadId;
    const overrides = this.settings.overrides();
    const threadId = this.session
      ? await this.files.threadOf(this.session)
      : (await this.threads.create(undefined, {})).thread_id;
    this.session ??= this.files.open((await this.catalogue.read(threadId)).path ?? '');
    const stopListening = this.log.listen(threadId, {
      onEvent: (_entry, event) => {
        const webUiEvent = toWebUiEvent(event);
        if (webUiEvent) this.broadcaster.send(webUiEvent[0], webUiEvent[1]);
      },
      end: () => undefined,
    });
    this.attachment = { threadId, stopListening };
    await this.configure(threadId, overrides);
    await this.announce();
    return threadId;
  }

  private async configure(threadId: string, overrides: ConfigValues): Promise<void> {
    await this.threads.useTemporarily(threadId, overrides).catch((error: unknown) => {
      this.detach();
      throw error;
    });
    this.say('Codex session configured');
  }

  private async stop(): Promise<void> {
    if (!this.attachment) return;
    await this.turns.halt(this.attachment.threadId);
    this.detach();
    this.say('Codex exited with code 0');
  }

  private detach(): void {
    if (!this.attachment) return;
    this.attachment.stopListening();
    this.threads.giveBack(this.attachment.threadId);
    this.attachment = undefined;
  }

  private remember(): void {
    if (this.session) this.history.record(this.session.path, this.session.cwd ?? this.workspace.home);
  }

  private say(text: string): void {
    this.broadcaster.send('system', { text });
  }
}
