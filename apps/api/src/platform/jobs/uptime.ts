import { LOGGER, type Logger } from '@codex-fleet/backend/logger';
import { CLOCK_SLACK, DAY } from '@codex-fleet/util/time';
import { Inject, Injectable } from '@nestjs/common';
import { Database } from '../database/database';
import { type SettingKey, SettingsService } from '../settings/settings.service';
import { seenRunning, timeAgo, type UptimeRecord } from './uptime-record';

export const UPTIME: SettingKey<UptimeRecord | null> = { name: 'uptime', fallback: null };

/** Measures age by how long the fleet has run, so that neither downtime nor a wrong clock makes anything old. */
@Injectable()
export class Uptime {
  private notedAt = -Infinity;
  private noting: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly database: Database,
    private readonly settings: SettingsService,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** Records that a server is running. It never rejects. */
  note(): Promise<unknown> {
    const now = (this.notedAt = Date.now());
    return (this.noting = this.database
      .write((tx) => this.settings.update(tx, UPTIME, (record) => seenRunning(record, now)))
      .catch((err: unknown) => this.logger.warn({ err }, 'The uptime could not be recorded')));
  }

  async idle(): Promise<void> {
    await this.noting;
  }

  /** Whoever was last heard from before this time has had so long to call. 0 if nobody has. */
  async silentSince(silence: number): Promise<number> {
    const record = await this.current();
    const time = timeAgo(record, silence);
    return time > record.since ? time : 0;
  }

  /** What was stored before this time is that old. A night's sleep counts, so that a laptop keeps data no longer than told. */
  async olderThan(age: number): Promise<number> {
    return timeAgo(await this.current(), age, DAY);
  }

  private async current(): Promise<UptimeRecord> {
    const saved = await this.settings.get(UPTIME);
    const now = Date.now();
    // The clock may be right again by the next tick, and what was stored meanwhile must not look old then.
    if (Math.abs(now - this.notedAt) > CLOCK_SLACK) void this.note();
    return seenRunning(saved, now);
  }
}
