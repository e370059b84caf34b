import { LOGGER, type Logger } from '@codex-fleet/backend/logger';
import { DAY, MINUTE } from '@codex-fleet/util/time';
import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import { Database } from '../database/database';
import { Job, type JobDefinition } from './job';
import { PruningPause } from './pruning-pause';
import type { Expiry } from './purge';
import { Uptime } from './uptime';

/** An interval that has passed by the schedule's next turn, whatever the clock does. */
export const EVERY_TICK = 0;

@Injectable()
export class JobsService implements OnModuleDestroy {
  private readonly jobs: Job[] = [];
  private readonly stopping = new AbortController();

  constructor(
    private readonly database: Database,
    private readonly pause: PruningPause,
    private readonly uptime: Uptime,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** From now on the job runs on schedule. Its owner may also nudge it, or run it at once. */
  define(definition: JobDefinition): Job {
    const job = new Job(definition, this.database, this.logger, this.stopping.signal);
    this.jobs.push(job);
    return job;
  }

  /** A daily job that removes what has grown too old. With 0 days it keeps everything. */
  defineRetention(name: string, keepDays: number, remove: (expiry: Expiry) => Promise<unknown>): void {
    const run = async (stopping: AbortSignal) => {
      if (keepDays > 0 && !(await this.pause.isOn()))
        await remove({ cutoff: await this.uptime.olderThan(keepDays * DAY), stopping });
    };
    this.define({ name, interval: DAY, run });
  }

  @Interval(MINUTE)
  async runDue(): Promise<void> {
    await this.uptime.note();
    const due = this.jobs.filter((job) => job.mayBeDue(job.definition.idleDelay));
    await Promise.all(due.map((job) => job.runIfDue()));
  }

  async idle(): Promise<void> {
    await Promise.all([this.uptime, ...this.jobs].map((each) => each.idle()));
  }

  async onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    await this.idle();
  }
}
