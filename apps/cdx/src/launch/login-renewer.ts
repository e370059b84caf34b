import type { SyncResponse } from '@codex-fleet/contracts';
import {
  attempt,
  fileStampOf,
  isDenial,
  isRevocation,
  type ProcessMarkers,
  RejectionWatch,
  RETRY_SECONDS,
  retrySecondsAfter,
} from '@codex-fleet/host';
import type { Context } from '../runtime/context';
import { readinessOf } from '../runtime/service-record';
import { removeLoginUnlessInUse, runMarkersIn } from './runs';
import { afterRejection, explain, loginProblem } from './remedies';

const TICK_MS = 1000;
const TICKS_PER_SCAN = 3;
const TICKS_PER_FULL_SCAN = 60;

/** Looks after auth.json for one run: renews it while Codex runs, and on a time-limited host removes it after the last run. */
export class LoginRenewer {
  /** With a later reading of the quota than the launch had. */
  latestAnswer?: SyncResponse;
  private readonly marks: ProcessMarkers[] = [];
  private readonly runs: ProcessMarkers;
  private readonly timer: NodeJS.Timeout;
  private readonly rejections: RejectionWatch;
  private ticks = 0;
  private sawOthers = false;
  /** Undefined while nothing is to be renewed. */
  private pause?: { from: number; until: number };
  private seenFile = '';
  private renewal?: Promise<void>;

  /** Make it before the first sync, so that a run that is just ending leaves the login in place. */
  constructor(private readonly context: Context) {
    this.runs = runMarkersIn(context.codexHome);
    this.holdMarker(this.runs);
    this.rejections = new RejectionWatch(context.codexHome, context.codexVersion);
    // The wall clock is asked each second, because a timer stands still while the machine sleeps.
    this.timer = setInterval(() => this.tick(), TICK_MS);
  }

  holdMarker(markers: ProcessMarkers): void {
    markers.enter();
    this.marks.push(markers);
  }

  /** Whether another cdx has run in this home meanwhile. */
  hadCompany(): boolean {
    try {
      return (this.sawOthers ||= this.runs.hasOthers());
    } catch {
      return false;
    }
  }

  startRenewing(inSeconds = RETRY_SECONDS): void {
    this.pause = { from: Date.now(), until: Date.now() + inSeconds * 1000 };
    this.seenFile = this.stampOfFile();
  }

  /** Hands back a login that Codex has refreshed or signed in to, and reports a token that was rejected. */
  async finish(hasFailed: boolean): Promise<void> {
    const { fleet, terminal } = this.context;
    clearInterval(this.timer);
    // On a trusted host a routine renewal is of no more use, and is not worth waiting for.
    if (hasFailed || !fleet.status.secure) await this.renewal;
    if (this.pause && (hasFailed || this.ticks > 0) && this.rejections.sawNewRejection(hasFailed))
      await this.renew(true);
    const remedy = fleet.status.secure
      ? 'Run cdx sync soon'
      : 'Ask an admin to allow this host access, and run cdx sync';
    const consequence = `The login here has not reached the fleet, so it stays, and other hosts may need it. ${remedy}`;
    await attempt(terminal.error, consequence, () => !fleet.login.isUnconfirmed() || fleet.sync('renewal'));
    this.release();
  }

  /** Synchronous, so that it can run on a signal. */
  readonly release = (): void => {
    clearInterval(this.timer);
    for (const mark of this.marks) mark.leave();
    removeLoginUnlessInUse(this.context);
  };

  private tick(): void {
    for (const mark of this.marks) mark.enter();
    const ticks = ++this.ticks;
    this.hadCompany();
    if (!this.pause || this.renewal) return;
    const isRejected =
      ticks % TICKS_PER_SCAN === 0 && this.rejections.sawNewRejection(ticks % TICKS_PER_FULL_SCAN === 0);
    // A clock that has been set back ends the pause too.
    const isOver = Date.now() >= this.pause.until || Date.now() < this.pause.from;
    if (!isRejected && !isOver && this.stampOfFile() === this.seenFile) return;
    if (!isRejected && readinessOf(this.context)) this.startRenewing();
    else this.renewal = this.renew(isRejected).finally(() => (this.renewal = undefined));
  }

  private async renew(isRejected: boolean): Promise<void> {
    const { fleet, terminal } = this.context;
    try {
      this.latestAnswer = await fleet.sync('renewal', { isCodexRunning: true, isRejected });
      const { login, host } = this.latestAnswer;
      if (login.state === 'dead') terminal.error(String(loginProblem(login, host.secure && !host.join_key_id)));
      else if (isRejected) terminal.error(afterRejection(login, this.context.codexVersion()));
      this.startRenewing(login.renew_in_seconds);
    } catch (error) {
      if (isDenial(error) || isRejected) terminal.error(`The token was not renewed: ${explain(error)}`);
      if (isRevocation(error)) this.pause = undefined;
      else this.startRenewing(retrySecondsAfter(error));
    }
  }

  private stampOfFile(): string {
    return fileStampOf(this.context.fleet.login.path);
  }
}
