import { HEARTBEAT_MS, type LinkState } from '@codex-fleet/contracts';
import { attempt, fileStampOf, isDenial, isRevocation, messageOf } from '@codex-fleet/host';
import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { elapsedMs } from '../process/elapsed';
import { explain } from '../launch/remedies';
import { reportPromptsAndUser } from '../launch/report-after-run';
import { removeLoginUnlessInUse, runsFolderOf } from '../launch/runs';
import type { Context } from '../runtime/context';
import { type ServiceRecord, settingsIdOf, type Starter } from '../runtime/service-record';
import type { Claim } from './claim';
import { Connection } from './connection';
import { Surroundings } from './surroundings';
import { SyncKeeper } from './sync-keeper';
import { Task } from './task';
import { UsageKeeper } from './usage-keeper';

const TICK_MS = 2000;
const FINISH_WITHIN_MS = 5000;

/** `updated`: cdx is another program now, or the machine has another name. `stopped`: by a signal, a command, or another service. */
export type Ending = 'updated' | 'revoked' | 'stopped';

/** Does in the background what a launch does, for a Codex that was started in any other way. */
export class Service {
  private readonly connection: Connection;
  private readonly sync: SyncKeeper;
  private readonly usage: UsageKeeper;
  private readonly afterRun: Task;
  private readonly surroundings = new Surroundings(TICK_MS);
  private end: (ending: Ending) => void = () => undefined;
  private awayBecause?: string;
  private recordedAt = 0;
  private runsStamp = '';

  /** @param selfStamp of cdx, as it was when this process read it */
  constructor(
    private readonly context: Context,
    private readonly starter: Starter,
    private readonly claim: Claim,
    private readonly selfStamp: string,
  ) {
    this.connection = new Connection(context, {
      onState: (state) => this.hear(state),
      onAway: (error) => this.lose(error),
    });
    this.sync = new SyncKeeper(context, () => this.publish());
    this.usage = new UsageKeeper(context, () => this.sync.noteRejection());
    const onFailure = (error: unknown) => this.complain(error);
    this.afterRun = new Task({ work: () => reportPromptsAndUser(context), onFailure, restMs: TICK_MS });
  }

  record(): ServiceRecord {
    const { mode } = this.connection;
    return {
      pid: process.pid,
      at: Date.now(),
      starter: this.starter,
      version: PACKAGE_VERSION,
      settingsId: settingsIdOf(this.context),
      connection: mode,
      problem: this.awayBecause ?? this.sync.problem,
      warning: this.sync.warning,
      hasSynced: this.sync.hasSynced,
      // What it has polled may be a quarter of a minute old, which is too long for a kill switch.
      ready: mode === 'linked' ? this.sync.readiness() : undefined,
    };
  }

  async run(stopping: Promise<unknown>): Promise<Ending> {
    const ended = new Promise<Ending>((resolve) => (this.end = resolve));
    const timer = setInterval(() => this.tick(), TICK_MS);
    await attempt(this.context.terminal.error, 'The fleet may not get all usage', () =>
      this.context.usage.startCounting(),
    );
    this.tick();
    const ending = await Promise.race([
      ended,
      stopping.then(() => 'stopped' as const),
      this.connection.run().then(() => ended),
    ]);

    clearInterval(timer);
    this.connection.stop();
    // From here on a launch reports for itself.
    this.publish();
    const finishing = Promise.allSettled([this.sync.stop(), this.usage.stop(), this.afterRun.stop()]);
    await Promise.race([finishing, sleep(FINISH_WITHIN_MS)]);
    return ending;
  }

  private tick(): void {
    try {
      if (this.hasEnded()) return;
      const change = this.surroundings.change();
      if (change) this.catchUp(change);
      this.sync.look();
      this.usage.look();
      this.lookAtRuns();
      if (elapsedMs() - this.recordedAt > HEARTBEAT_MS + TICK_MS) this.publish();
    } catch (error) {
      this.complain(error);
    }
  }

  private hasEnded(): boolean {
    const { self } = this.context;
    const isReplaced = fileStampOf(self) !== this.selfStamp;
    if (!this.claim.isHeld() || (isReplaced && !existsSync(self))) this.end('stopped');
    else if (isReplaced || this.claim.isMisplaced()) this.end('updated');
    else return false;
    return true;
  }

  private catchUp(change: string): void {
    this.context.terminal.line(`${change}, so the service connects again.`);
    this.connection.startOver();
    this.sync.hear(undefined);
    this.usage.setConnected(false);
    this.publish();
  }

  /** A launch leaves its prompts and its ephemeral usage to the service, and one that is killed leaves its login. */
  private lookAtRuns(): void {
    removeLoginUnlessInUse(this.context);
    const stamp = fileStampOf(runsFolderOf(this.context.codexHome));
    if (stamp === this.runsStamp || !this.sync.readiness()) return;
    this.runsStamp = stamp;
    this.usage.request();
    this.afterRun.request();
  }

  private hear(state: LinkState): void {
    // Its sync would write the files of a cdx that is no longer there.
    if (this.hasEnded()) return;
    this.awayBecause = undefined;
    this.sync.hear(state);
    this.usage.setConnected(true);
    this.publish();
  }

  private async lose(error: unknown): Promise<void> {
    const { fleet, terminal } = this.context;
    this.sync.hear(undefined);
    this.usage.setConnected(false);
    const reason = explain(error).replace(/\.$/, '');
    if (reason !== this.awayBecause) terminal.line(`${reason}.`);
    this.awayBecause = reason;
    this.publish();
    // The old key's revocation must not remove the login of a new enrolment.
    if (!isDenial(error) || this.hasEnded()) return;
    this.sync.forget();
    await fleet.noteRefusal(error);
    if (isRevocation(error)) this.end('revoked');
  }

  private publish(): void {
    this.recordedAt = elapsedMs();
    try {
      this.claim.renew(this.record());
    } catch (error) {
      this.complain(error);
    }
  }

  private complain(error: unknown): void {
    this.context.terminal.info(`${messageOf(error)}.`);
  }
}
