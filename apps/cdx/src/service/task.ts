import { pauseFor } from '@codex-fleet/host';

interface TaskOptions {
  work: () => Promise<unknown>;
  onFailure: (error: unknown) => void;
  /** The least time between two runs, which keeps the service far below the fleet's rate limit. */
  restMs: number;
}

/** Work that runs when asked, once for any number of requests, never twice at a time, and again after a failure. */
export class Task {
  private isWanted = false;
  private isStopped = false;
  private failures = 0;
  private running?: Promise<void>;
  private pause?: NodeJS.Timeout;

  constructor(private readonly options: TaskOptions) {}

  request(): void {
    this.isWanted = true;
    if (!this.running && !this.pause && !this.isStopped) this.running = this.run();
  }

  /** Ends the pause after a failure, whose cause may have gone. */
  retryNow(): void {
    if (this.failures === 0 || !this.pause) return;
    clearTimeout(this.pause);
    this.pause = undefined;
    this.request();
  }

  /** Resolves when the run under way has ended. */
  async stop(): Promise<void> {
    this.isStopped = true;
    clearTimeout(this.pause);
    await this.running;
  }

  private async run(): Promise<void> {
    const { work, onFailure, restMs } = this.options;
    let pauseMs = restMs;
    try {
      // So that `running` is set before the work can ask for itself.
      await Promise.resolve();
      this.isWanted = false;
      await work();
      this.failures = 0;
    } catch (error) {
      pauseMs = pauseFor(this.failures++, error);
      this.isWanted = true;
      onFailure(error);
    }
    this.running = undefined;
    this.pause = setTimeout(() => {
      this.pause = undefined;
      if (this.isWanted) this.request();
    }, pauseMs);
  }
}
