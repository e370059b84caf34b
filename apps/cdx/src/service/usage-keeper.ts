import { endsInRejection, type RolloutFile } from '@codex-fleet/codex';
import { messageOf } from '@codex-fleet/host';
import { elapsedMs } from '../process/elapsed';
import type { Context } from '../runtime/context';
import { RolloutWatch } from './rollout-watch';
import { Task } from './task';

const REPORT_REST_MS = 1500;
const FULL_LOOK_EVERY_MS = 10 * 60_000;
const WITHOUT_WATCHES_EVERY_MS = 30_000;

/** Reports each response soon after it is in a rollout. */
export class UsageKeeper {
  private readonly watch: RolloutWatch;
  private readonly task: Task;
  private needsFullLook = true;
  private fullLookAt = 0;
  private isConnected = false;

  constructor(
    private readonly context: Context,
    private readonly onRejection: () => void,
  ) {
    const onFailure = (error: unknown) => context.terminal.info(`Usage waits here: ${messageOf(error)}.`);
    this.task = new Task({ work: () => this.report(), onFailure, restMs: REPORT_REST_MS });
    this.watch = new RolloutWatch(context.codexHome, (hasMissedSome) => this.request(hasMissedSome));
  }

  /** Call it every few seconds. */
  look(): void {
    this.watch.look();
    const every = this.watch.isComplete ? FULL_LOOK_EVERY_MS : WITHOUT_WATCHES_EVERY_MS;
    if (elapsedMs() - this.fullLookAt > every) this.request(true);
  }

  /** While the fleet is away or refuses this host, the connection alone keeps asking. */
  setConnected(isConnected: boolean): void {
    if (isConnected === this.isConnected) return;
    this.isConnected = isConnected;
    this.task.retryNow();
    this.request();
  }

  request(needsFullLook = false): void {
    this.needsFullLook ||= needsFullLook;
    if (this.isConnected) this.task.request();
  }

  async stop(): Promise<void> {
    this.watch.stop();
    await this.task.stop();
    if (this.isConnected) await this.report();
  }

  private async report(): Promise<void> {
    if (!this.isConnected) return;
    const changed = this.watch.take();
    const isFull = this.needsFullLook;
    if (changed.some((file) => this.endsInRejection(file))) this.onRejection();
    this.needsFullLook = false;
    if (isFull) this.fullLookAt = elapsedMs();
    await this.context.usage.report(isFull ? 'all' : changed).catch((error: unknown) => {
      this.needsFullLook = true;
      throw error;
    });
  }

  private endsInRejection(file: RolloutFile): boolean {
    try {
      return endsInRejection(file, this.context.codexVersion());
    } catch {
      // The report names a file that cannot be read.
      return false;
    }
  }
}
