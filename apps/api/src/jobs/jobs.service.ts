import { LOGGER, type Logger } from '@codex-fleet/service/logger';
import { DAY, MINUTE } from '@codex-fleet/service/time';
import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import { Database } from '../database/database';
import { Job, type JobDefinition } from './job';
import { PruningPause } from './pruning-pause';

/** An interval that has passed by the schedule's next turn. */
export const EVERY_TICK = MINUTE / 2;

@Injectable()
export class JobsService implements OnModuleDestroy {
  private readonly jobs: Job[] = [];
  private readonly stopping = new AbortController();

  constructor(
    private readonly database: Database,
    private readonly pause: PruningPause,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** From now on the job runs on schedule. Its owner may also nudge it, or run it at once. */
  define(definition: JobDefinition): Job {
    const job = new Job(definition, this.database, this.logger, this.stopping.signal);
    this.jobs.push(job);
    return job;
  }

  /** A daily job that removes what has grown too old. */
  defineRetention(name: string, remove: JobDefinition['run']): void {
    this.define({ name, interval: DAY, run: async (stopping) => (await this.pause.isOn()) || remove(stopping) });
  }

  @Interval(MINUTE)
  async runDue(): Promise<void> {
    const due = this.jobs.filter(({ dueAt, definition }) => Date.now() >= dueAt + (definition.idleDelay ?? 0));
    await Promise.all(due.map((job) => job.runIfDue()));
  }

  async idle(): Promise<void> {
    await Promise.all(this.jobs.map((job) => job.idle()));
  }

  async onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    await this.idle();
  }
}
