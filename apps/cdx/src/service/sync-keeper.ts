import type { LinkState, SyncResponse } from '@codex-fleet/contracts';
import { attempt, DOCUMENT_FILES, fileStampOf, messageOf, sameCredentials } from '@codex-fleet/host';
import { join } from 'node:path';
import { reportPromptsAndUser } from '../launch/report-after-run';
import { removeLoginUnlessInUse } from '../launch/runs';
import { elapsedMs } from '../process/elapsed';
import type { Context } from '../runtime/context';
import { keepOutOfGit } from '../runtime/secret-files';
import { updateSelf } from '../runtime/self-update';
import type { Readiness } from '../runtime/service-record';
import { Task } from './task';

const SYNC_REST_MS = 600;
/** For what no revision shows, such as an update that failed. */
const SYNC_EVERY_MS = 6 * 60 * 60_000;
const RETRY_DOCUMENTS_MS = 5 * 60_000;
const REJECTIONS_EVERY_MS = 30_000;
/** Codex writes auth.json in place, so one that cannot be read is damaged only if it stays so. */
const DAMAGED_AFTER_MS = 5000;

interface Synced {
  revision: string;
  at: number;
  loginStamp: string;
  documentStamps: Map<string, string>;
  needsAnother: boolean;
  /** Absent where a launch must ask for itself: on a time-limited host, or with something to settle or to say. */
  ready?: Readiness;
}

/** Keeps the login, the documents, cdx and Codex as the fleet wants them. */
export class SyncKeeper {
  /** Why the latest sync failed, if it did. */
  problem?: string;
  warning?: string;
  private state?: LinkState;
  private synced?: Synced;
  private isRejected = false;
  private rejectedAt = -Infinity;
  private unreadableSince?: number;
  private readonly syncing: Task;
  private readonly updating: Task;
  private latest?: SyncResponse;

  constructor(
    private readonly context: Context,
    private readonly onChange: () => void,
  ) {
    const onFailure = (error: unknown) => {
      this.problem = messageOf(error);
      context.terminal.info(`Not synced: ${this.problem}.`);
      onChange();
    };
    this.syncing = new Task({ work: () => this.sync(), onFailure, restMs: SYNC_REST_MS });
    // Apart, because an install may take minutes, and a token must not wait for it.
    this.updating = new Task({ work: () => this.update(), onFailure, restMs: SYNC_REST_MS });
  }

  get hasSynced(): boolean {
    return this.synced !== undefined;
  }

  /** With the quota and the time as the fleet has last told them. */
  readiness(): Readiness | undefined {
    const { state, synced } = this;
    if (!state || synced?.revision !== state.revision || !synced.ready) return undefined;
    const { chatgpt_usage, server_time } = state;
    return { ...synced.ready, answer: { ...synced.ready.answer, chatgpt_usage, server_time } };
  }

  /** @param state undefined while the fleet is away */
  hear(state: LinkState | undefined): void {
    const isBack = state && !this.state;
    this.state = state;
    if (isBack) this.syncing.retryNow();
    this.look();
  }

  /** Call it every few seconds. */
  look(): void {
    if (this.isDue()) this.syncing.request();
  }

  /** After a refusal, what this host has saved of the fleet's rules is out of date whatever the revision. */
  forget(): void {
    this.synced = undefined;
  }

  noteRejection(): void {
    if (elapsedMs() - this.rejectedAt < REJECTIONS_EVERY_MS) return;
    this.rejectedAt = elapsedMs();
    this.isRejected = true;
    this.look();
  }

  async stop(): Promise<void> {
    await Promise.all([this.syncing.stop(), this.updating.stop()]);
  }

  private isDue(): boolean {
    const { state, synced } = this;
    if (!state) return false;
    if (synced?.revision !== state.revision || synced.needsAnother) return true;
    if (elapsedMs() - synced.at > (this.warning ? RETRY_DOCUMENTS_MS : SYNC_EVERY_MS)) return true;
    // An edit is the user's until the next sync, but a file that is mended or gone is looked at now.
    const { troubledFiles } = this.context.fleet.documents;
    const isMendedOrGone = ([name, stamp]: [string, string]) =>
      stamp !== synced.documentStamps.get(name) && (troubledFiles.includes(name) || stamp === 'missing');
    if ([...this.documentStamps()].some(isMendedOrGone)) return true;
    if (!state.secure) return false;
    return this.isRejected || this.isLoginDamaged() || synced.loginStamp !== fileStampOf(this.context.fleet.login.path);
  }

  private documentStamps(): Map<string, string> {
    return new Map(DOCUMENT_FILES.map((name) => [name, fileStampOf(join(this.context.codexHome, name))]));
  }

  private isLoginDamaged(): boolean {
    return elapsedMs() - (this.unreadableSince ?? Infinity) > DAMAGED_AFTER_MS;
  }

  private async sync(): Promise<void> {
    const { state, context } = this;
    if (!state || !this.isDue()) return;
    const { fleet, terminal } = context;
    await attempt(terminal.error, "Git may add this host's key or the login to a repository", () =>
      keepOutOfGit(context, false),
    );
    const before = { documents: fleet.documents.localHashes(), login: fleet.login.read(), isRejected: this.isRejected };
    const answer = await this.ask(state);
    removeLoginUnlessInUse(context);

    const [documents, loginStamp] = [fleet.documents.localHashes(), fileStampOf(fleet.login.path)];
    // Prompts beyond what one answer holds come with the next, and Codex may have changed the login meanwhile.
    const gotPrompts =
      Boolean(answer?.documents?.slash_commands.changed.length) &&
      JSON.stringify(before.documents.slash_commands) !== JSON.stringify(documents.slash_commands);
    const [given, held] = [answer?.login.auth, fleet.login.read().auth];
    const isAsGiven = given && held && sameCredentials(given, held);
    const needsAnother = gotPrompts || (state.secure && !isAsGiven && fleet.login.hasChangedSince(before.login));
    const isSettled = this.inspectLogin() && answer?.host.secure && !fleet.documents.hadTrouble;
    const ready = isSettled ? { answer: withoutSecrets(answer), loginStamp, documents } : undefined;
    this.synced = {
      revision: state.revision,
      at: elapsedMs(),
      loginStamp,
      documentStamps: this.documentStamps(),
      needsAnother,
      ready,
    };
    this.problem = undefined;
    this.warning = fleet.documents.hadTrouble
      ? "One of the fleet's documents is not applied, and the log says why."
      : undefined;
    if (before.isRejected) this.isRejected = false;
    this.latest = answer && withoutSecrets(answer);
    this.onChange();
    if (answer) this.updating.request();
    this.look();
  }

  /** Returns whether it leaves a launch nothing to settle. */
  private inspectLogin(): boolean {
    const { fleet, terminal } = this.context;
    const { auth, bytes } = fleet.login.read();
    this.unreadableSince = bytes && !auth && !this.isLoginDamaged() ? (this.unreadableSince ?? elapsedMs()) : undefined;
    if (!fleet.login.isUnconfirmed()) return fleet.login.inOutbox().length === 0;
    terminal.info(
      "Codex has a login of its own here, which stays until the next run of cdx puts the fleet's in its place.",
    );
    return false;
  }

  /** In the background, which extends no time-limited host's access. Such a host is never given a file with the login. */
  private async ask({ secure, may_sync }: LinkState): Promise<SyncResponse | undefined> {
    const { fleet } = this.context;
    // Some Codex may always be running, and must not lose a login that its user has just made.
    if (secure)
      return fleet.sync('background', {
        isCodexRunning: !this.isLoginDamaged(),
        isRejected: this.isRejected || undefined,
      });
    if (may_sync) return fleet.syncInMemory('background', undefined);
    await fleet.noteTimeLimited();
    return undefined;
  }

  private async update(): Promise<void> {
    const { context, latest } = this;
    if (!latest) return;
    const { codexes, fleet } = context;
    await reportPromptsAndUser(context);
    await updateSelf(context, latest.versions.wrapper_sha256, 'routine');
    codexes.lookAgain();
    await codexes.forLaunch(fleet.status);
    await fleet.documents.config.adaptProfilesToCodex();
  }
}

const withoutSecrets = (answer: SyncResponse): SyncResponse => ({
  ...answer,
  login: { ...answer.login, auth: undefined },
  documents: undefined,
  prices: undefined,
});
