import { accountOf, chatGptCredentialsOf } from '@codex-fleet/codex';
import type { QuotaSnapshotResponse } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { MoreThanOrEqual } from 'typeorm';
import { AuditService } from '../audit/audit.service';
import { LoginVault } from '../auth/login-vault';
import { Cached } from '../common/cached';
import { sha256 } from '../common/sha256';
import { DAY, HOUR, MINUTE, SECOND, utcDay } from '../common/time';
import { Config } from '../config/config';
import { Database } from '../database/database';
import type { Transaction } from '../database/transaction';
import type { Job } from '../jobs/job';
import { JobsService } from '../jobs/jobs.service';
import { purge } from '../jobs/purge';
import { OutsideError } from '../outside/outside-error';
import { OutsideService } from '../outside/outside.service';
import { type SettingKey, SettingsService } from '../settings/settings.service';
import { QuotaReadingRow } from './quota-reading.entity';
import { type QuotaState, toQuotaSnapshot } from './quota-views';
import { type DatedReading, parseReading } from './reading';

const COOLDOWN = 5 * MINUTE;
const KEEP_DAYS = 180;
const LAST_ERROR: SettingKey<string | null> = { name: 'quota_error', fallback: null };

const toDated = ({ id, reading, createdAt }: QuotaReadingRow) => ({ ...reading, id, at: createdAt });

/** Takes readings of the ChatGPT account's quota, and keeps them. */
@Injectable()
export class QuotaService {
  private readonly job: Job;

  private readonly readings = new Cached(SECOND, async () => {
    const { account } = await this.login();
    const [row] = await this.database.reader.find(QuotaReadingRow, {
      where: { account },
      order: { createdAt: 'DESC', id: 'DESC' },
      take: 1,
    });
    if (!row) return {};
    const [firstOfDay] = await this.since(Date.parse(utcDay(row.createdAt)), 1);
    return { latest: toDated(row), firstOfDay };
  });

  constructor(
    private readonly config: Config,
    private readonly database: Database,
    private readonly settings: SettingsService,
    private readonly vault: LoginVault,
    private readonly outside: OutsideService,
    private readonly audit: AuditService,
    jobs: JobsService,
  ) {
    this.job = jobs.define({
      name: 'quota',
      interval: COOLDOWN,
      idleDelay: HOUR - COOLDOWN,
      backOff: (failures) => Math.min(HOUR, COOLDOWN * 2 ** (failures - 1)),
      run: (stopping) => this.fetch(stopping),
    });
    jobs.define({
      name: 'quota retention',
      interval: DAY,
      run: (stopping) => purge(database, { entity: QuotaReadingRow, keepDays: KEEP_DAYS }, stopping),
    });
  }

  /** What is known now. A new reading is started in the background if one is due. */
  async state(): Promise<QuotaState> {
    this.job.nudge();
    return {
      ...(await this.readings.get()),
      error: await this.settings.get(LAST_ERROR),
      nextEligibleAt: this.job.dueAt,
    };
  }

  /** Waits for a new reading, if one is due or `force` is set. */
  async refresh(force: boolean): Promise<QuotaSnapshotResponse> {
    const { ran } = await (force ? this.job.runNow() : this.job.runIfDue());
    const snapshot = toQuotaSnapshot(await this.state(), Date.now());
    return { snapshot, cached: !ran, next_eligible_at: snapshot.next_eligible_at };
  }

  /** A new login may be another account's, or may cure a refusal, and then the cooldown should not hold. */
  async noticeNewLogin(): Promise<void> {
    this.readings.forget();
    const { latest } = await this.readings.get();
    if (!latest || (await this.settings.get(LAST_ERROR))) void this.job.runNow();
  }

  /** The present account's readings, oldest first. */
  async since(time: number, take?: number): Promise<DatedReading[]> {
    const where = { account: (await this.login()).account, createdAt: MoreThanOrEqual(time) };
    return (
      await this.database.reader.find(QuotaReadingRow, { where, order: { createdAt: 'ASC', id: 'ASC' }, take })
    ).map(toDated);
  }

  private async login() {
    const auth = (await this.vault.current())?.open() ?? {};
    const credentials = chatGptCredentialsOf(auth);
    return { credentials, account: credentials ? sha256(accountOf(auth) ?? '') : 'none' };
  }

  private async fetch(signal: AbortSignal): Promise<void> {
    const { credentials, account } = await this.login();
    if (!credentials) {
      await this.finish('The fleet has no ChatGPT login');
      return;
    }
    try {
      const { CHATGPT_BASE_URL, CHATGPT_USAGE_TIMEOUT } = this.config.env;
      const { accessToken, accountId } = credentials;
      const body = await this.outside.json({
        service: 'ChatGPT',
        url: `${CHATGPT_BASE_URL.replace(/\/+$/, '')}/wham/usage`,
        headers: {
          Authorization: `Bearer ${accessToken}`,
          'User-Agent': 'codex-auth',
          ...(accountId && { 'ChatGPT-Account-Id': accountId }),
        },
        timeoutSeconds: CHATGPT_USAGE_TIMEOUT,
        maxMiB: 1,
        signal,
      });
      const createdAt = Date.now();
      const reading = parseReading(body, createdAt);
      if (!reading) throw new OutsideError("ChatGPT's answer holds no quota that can be read");
      await this.finish(null, (tx) => {
        tx.append(QuotaReadingRow, { account, reading, createdAt });
        this.audit.record(tx, 'chatgpt.usage', null, { status: 'ok' });
      });
    } catch (error) {
      if (error instanceof OutsideError && !signal.aborted) {
        await this.finish(error.message, (tx) =>
          this.audit.record(tx, 'chatgpt.usage', null, { status: 'error', error: error.message }),
        );
      }
      throw error;
    }
  }

  private async finish(error: string | null, alongside?: (tx: Transaction) => void): Promise<void> {
    await this.database.write((tx) => {
      alongside?.(tx);
      return this.settings.update(tx, LAST_ERROR, () => error);
    });
    this.readings.forget();
  }
}
