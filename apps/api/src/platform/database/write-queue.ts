import { SECOND } from '@codex-fleet/util/time';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';

const MAX_JOBS_PER_COMMIT = 256;
const MAX_ATTEMPTS = 6;
const MAX_WAIT = 10 * SECOND;

/** The work failed and none of it was kept. After a failed COMMIT that is not known, so it is never this. */
export class RolledBack extends Error {
  constructor(
    cause: unknown,
    readonly worthRetrying: boolean,
  ) {
    super('The transaction was rolled back', { cause });
  }
}

interface Job<Tx> {
  run: (tx: Tx) => Promise<void>;
  committed: () => void;
  failed: (error: unknown) => void;
}

/** Runs one transaction at a time, and puts all the writes that are waiting into the same one. */
export class WriteQueue<Tx> {
  private readonly waiting: Job<Tx>[] = [];
  private working?: Promise<void>;

  constructor(
    private readonly transact: (work: (tx: Tx) => Promise<void>) => Promise<void>,
    private readonly turnsPerCommit = 1,
  ) {}

  submit<Result>(work: (tx: Tx) => Result | Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      let result: Result;
      this.waiting.push({
        run: async (tx) => {
          result = await work(tx);
        },
        committed: () => resolve(result),
        failed: reject,
      });
      this.working ??= this.work();
    });
  }

  async idle(): Promise<void> {
    while (this.working) await this.working;
  }

  private async work(): Promise<void> {
    const timeout = setInterval(() => this.refuseTheWaiting(), MAX_WAIT);
    do {
      await this.letOthersJoin();
      timeout.refresh();
      await this.commit(this.waiting.splice(0, MAX_JOBS_PER_COMMIT));
    } while (this.waiting.length > 0);
    clearInterval(timeout);
    this.working = undefined;
  }

  /** Requests that have arrived are a few turns of the event loop from writing. A quiet turn ends the wait. */
  private async letOthersJoin(): Promise<void> {
    for (let turn = 0, count = 0; turn < this.turnsPerCommit && this.waiting.length > count; turn++) {
      count = this.waiting.length;
      await nextTurn();
    }
  }

  /** MySQL can hold a commit for as long as its disk is full. The writes behind it have not begun, so they may fail. */
  private refuseTheWaiting(): void {
    const error = Object.assign(new Error('A commit is stuck'), { code: 'ETIMEDOUT' });
    for (const job of this.waiting.splice(0)) job.failed(error);
  }

  private async commit(jobs: Job<Tx>[], attempt = 1): Promise<void> {
    try {
      await this.transact(async (tx) => {
        for (const job of jobs) await job.run(tx);
      });
      for (const job of jobs) job.committed();
    } catch (error) {
      const rolledBack = error instanceof RolledBack;
      if (rolledBack && jobs.length > 1) {
        // Each gets a transaction of its own, so that one bad write fails alone.
        for (const job of jobs) await this.commit([job]);
      } else if (rolledBack && error.worthRetrying && attempt < MAX_ATTEMPTS) {
        await sleep(Math.random() * 2 ** attempt);
        await this.commit(jobs, attempt + 1);
      } else {
        for (const job of jobs) job.failed(rolledBack ? error.cause : error);
      }
    }
  }
}
