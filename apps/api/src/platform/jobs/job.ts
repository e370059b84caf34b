import type { Logger } from '@codex-fleet/backend/logger';
import { DAY, isAhead, MINUTE } from '@codex-fleet/util/time';
import { LessThanOrEqual } from 'typeorm';
import type { Database } from '../database/database';
import { OutsideError } from '../outside/outside-error';
import { JobState } from './job-state.entity';

const LEASE = 5 * MINUTE;

export interface JobDefinition {
  name: string;
  /** The wait after a good run. */
  interval: number;
  /** The wait after this many failures in a row. By default it doubles from a minute, up to the interval. */
  backOff?: (failures: number) => number;
  /** How much longer the schedule waits than a request does, for work that matters little while the fleet is idle. */
  idleDelay?: number;
  /** Should end soon after the signal, which means that the server is stopping. */
  run: (stopping: AbortSignal) => Promise<unknown>;
}

export interface JobRun {
  /** False if it was not due, or another server has it. */
  ran: boolean;
  error?: string;
}

/** Background work that one server at a time runs when it is due. No method of it ever rejects. */
export class Job {
  /** As this server last knew it. */
  dueAt = 0;
  private knownAt = 0;
  private running?: Promise<JobRun>;
  private considering?: Promise<unknown>;

  constructor(
    readonly definition: JobDefinition,
    private readonly database: Database,
    private readonly logger: Logger,
    private readonly stopping: AbortSignal,
  ) {}

  /** As far as this server knows. After its clock has been set back, it knows nothing. */
  mayBeDue(delay = 0): boolean {
    const now = Date.now();
    return now >= this.dueAt + delay || isAhead(this.knownAt, now);
  }

  /** Starts a run if one is due, and does not wait for it. */
  nudge(): void {
    if (this.mayBeDue()) void this.runIfDue();
  }

  runIfDue(): Promise<JobRun> {
    return this.start(false);
  }

  /** Runs it, due or not, unless another server is. A run under way here began before the reason for this one, so it is not enough. */
  async runNow(): Promise<JobRun> {
    await this.running;
    return this.start(true);
  }

  /** Starts a run, due or not, if the answer is yes. Does not wait for either. */
  runIf(answer: Promise<boolean>): void {
    this.considering = answer.then(
      (yes) => (yes ? this.runNow() : undefined),
      (error: unknown) => this.report(error),
    );
  }

  async idle(): Promise<void> {
    await this.considering;
    await this.running;
  }

  private start(force: boolean): Promise<JobRun> {
    if (this.stopping.aborted) return Promise.resolve({ ran: false });
    this.running ??= this.leaseAndRun(force)
      .catch((error: unknown): JobRun => {
        this.expectAt(Date.now() + MINUTE);
        return { ran: false, error: this.report(error) };
      })
      .finally(() => (this.running = undefined));
    return this.running;
  }

  private async leaseAndRun(force: boolean): Promise<JobRun> {
    const { name, interval, run, backOff = (count) => Math.min(interval, MINUTE * 2 ** (count - 1)) } = this.definition;
    const state = await this.lease(force);
    this.expectAt(state.dueAt);
    if (!state.taken) return { ran: false };

    let outcome: JobRun = { ran: true };
    let next = { failures: 0, wait: interval };
    try {
      await run(this.stopping);
    } catch (error) {
      const failures = state.failures + 1;
      const asked = error instanceof OutsideError ? Math.min(error.retryAfterMs, DAY) : 0;
      next = { failures, wait: Math.max(backOff(failures), asked) };
      if (!this.stopping.aborted) outcome = { ran: true, error: this.report(error) };
    }
    // A run that the shutdown cut short is for the next server to take up at once.
    if (this.stopping.aborted && next.failures > 0) next = { failures: state.failures, wait: 0 };
    this.expectAt(Date.now() + next.wait);
    const ended = { dueAt: this.dueAt, leasedUntil: 0, failures: next.failures, writtenAt: this.knownAt };
    await this.database.write(({ manager }) => manager.update(JobState, { name }, ended));
    return outcome;
  }

  private expectAt(dueAt: number): void {
    this.dueAt = dueAt;
    this.knownAt = Date.now();
  }

  private lease(force: boolean): Promise<{ taken: boolean; dueAt: number; failures: number }> {
    const { name } = this.definition;
    return this.database.write(async ({ manager }) => {
      const now = Date.now();
      const due = { dueAt: 0, leasedUntil: 0, writtenAt: now };
      const known = await manager.findOneBy(JobState, { name });
      if (!known) await manager.insert(JobState, { name, failures: 0, ...due });
      else if (isAhead(known.writtenAt ?? known.dueAt - DAY, now))
        await manager.update(JobState, { name, dueAt: known.dueAt, leasedUntil: known.leasedUntil }, due);
      const free = { name, leasedUntil: LessThanOrEqual(now), ...(!force && { dueAt: LessThanOrEqual(now) }) };
      const { affected } = await manager.update(JobState, free, { leasedUntil: now + LEASE, writtenAt: now });
      const { dueAt, leasedUntil, failures } = await manager.findOneByOrFail(JobState, { name });
      return { taken: Boolean(affected), dueAt: Math.max(dueAt, leasedUntil), failures };
    });
  }

  private report(err: unknown): string {
    const job = this.definition.name;
    if (err instanceof OutsideError) {
      this.logger.warn({ job }, err.message);
      return err.message;
    }
    this.logger.error({ job, err }, 'A background job failed');
    return 'Unexpected error';
  }
}
