import { chatGptCredentialsOf, isFedRamp, personalTokenOf } from '@codex-fleet/codex';
import type { QuotaSnapshotResponse } from '@codex-fleet/contracts';
import { Cached } from '@codex-fleet/util/cached';
import { CLOCK_SLACK, HOUR, MINUTE, SECOND, utcDay } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { Between, LessThan } from 'typeorm';
import { AuditService } from '../../platform/audit/audit.service';
import { Database } from '../../platform/database/database';
import type { Job } from '../../platform/jobs/job';
import { JobsService } from '../../platform/jobs/jobs.service';
import { purge } from '../../platform/jobs/purge';
import { OutsideError } from '../../platform/outside/outside-error';
import { type SettingKey, SettingsService } from '../../platform/settings/settings.service';
import { RunnerService } from '../runner/runner.service';
import { UsageIngestService } from '../usage/usage-ingest.service';
import { LoginVault } from '../vault/login-vault';
import { TokenOwners } from '../vault/token-owners';
import { QuotaClient } from './quota-client';
import { quotaAccountOf, QuotaReadingRow } from './quota-reading.entity';
import { type QuotaState, toQuotaSnapshot } from './quota-views';
import { type DatedReading, isIncomplete } from './reading';

const COOLDOWN = 5 * MINUTE;
const KEEP_DAYS = 180;
const LAST_FAILURE: SettingKey<Failure | null> = { name: 'quota_failure', fallback: null };

interface Failure {
  message: string;
  /** ChatGPT refused the token, so another login is worth trying at once. */
  refusedLogin: boolean;
}

/** A reading that a wrong clock dated in the future would otherwise stay the latest. */
const takenSince = (time: number) => Between(time, Date.now() + CLOCK_SLACK);

const toDated = ({ id, reading, createdAt }: QuotaReadingRow) => ({ ...reading, id, at: createdAt });

/** Keeps readings of the ChatGPT account's quota, and decides when to take one. */
@Injectable()
export class QuotaService {
  private readonly job: Job;

  private readonly readings = new Cached(SECOND, async (): Promise<Partial<QuotaState>> => {
    const { credentials, account } = await this.login();
    if (!credentials) return { error: 'The fleet has no ChatGPT login' };
    const [row] = await this.database.reader.find(QuotaReadingRow, {
      where: { account, createdAt: takenSince(0) },
      order: { createdAt: 'DESC', id: 'DESC' },
      take: 1,
    });
    if (!row) return {};
    const thatDay = await this.readingsOf(account, Date.parse(utcDay(row.createdAt)));
    return { latest: toDated(row), firstOfDay: thatDay.find(({ long }) => long) };
  });

  constructor(
    private readonly database: Database,
    private readonly settings: SettingsService,
    private readonly vault: LoginVault,
    private readonly owners: TokenOwners,
    private readonly client: QuotaClient,
    private readonly runner: RunnerService,
    private readonly audit: AuditService,
    jobs: JobsService,
    usage: UsageIngestService,
  ) {
    this.job = jobs.define({
      name: 'quota',
      interval: COOLDOWN,
      idleDelay: HOUR - COOLDOWN,
      backOff: (failures) => Math.min(HOUR, COOLDOWN * 2 ** (failures - 1)),
      run: (stopping) => this.takeReading(stopping),
    });
    // A host with the service makes no other call while it spends.
    usage.onCounted.push(() => this.job.nudge());
    vault.onChange.push(() => this.job.runIf(this.isWorthAnEarlyReading()));
    jobs.defineRetention('quota retention', KEEP_DAYS, (expiry) =>
      purge(database, { entity: QuotaReadingRow }, expiry),
    );
  }

  /** What is known now. A new reading is started in the background if one is due. */
  state(): Promise<QuotaState> {
    this.job.nudge();
    return this.known();
  }

  /** The same, without keeping an idle fleet's readings frequent. */
  async known(): Promise<QuotaState> {
    const failure = await this.settings.get(LAST_FAILURE);
    return { error: failure?.message ?? null, nextEligibleAt: this.job.dueAt, ...(await this.readings.get()) };
  }

  /** Waits for a new reading, if one is due or `force` is set. */
  async refresh(force: boolean): Promise<QuotaSnapshotResponse> {
    const { ran } = await (force ? this.job.runNow() : this.job.runIfDue());
    const snapshot = toQuotaSnapshot(await this.state(), Date.now());
    return { snapshot, cached: !ran, next_eligible_at: snapshot.next_eligible_at };
  }

  /** The present account's readings, oldest first. */
  async since(time: number): Promise<DatedReading[]> {
    return this.readingsOf((await this.login()).account, time);
  }

  async hasReadingBefore(time: number): Promise<boolean> {
    return this.database.reader.existsBy(QuotaReadingRow, {
      account: (await this.login()).account,
      createdAt: LessThan(time),
    });
  }

  /** A new login may be another account's, or may cure a refusal, and then the cooldown should not hold. */
  private async isWorthAnEarlyReading(): Promise<boolean> {
    this.readings.forget();
    const { latest } = await this.readings.get();
    const failure = await this.settings.get(LAST_FAILURE);
    return failure ? failure.refusedLogin : !latest;
  }

  private async readingsOf(account: string, since: number): Promise<DatedReading[]> {
    const where = { account, createdAt: takenSince(since) };
    const rows = await this.database.reader.find(QuotaReadingRow, { where, order: { createdAt: 'ASC', id: 'ASC' } });
    return rows.map(toDated);
  }

  private async login() {
    const { auth = {}, digest = '' } = (await this.vault.current()) ?? {};
    return {
      auth,
      credentials: personalTokenOf(auth) ?? chatGptCredentialsOf(auth),
      account: quotaAccountOf(auth),
      digest,
    };
  }

  private async takeReading(signal: AbortSignal): Promise<void> {
    const { auth, credentials, account, digest } = await this.login();
    if (!credentials) return;
    try {
      const whole =
        typeof credentials === 'string'
          ? await this.owners.credentialsFor(credentials, signal)
          : { ...credentials, isFedRamp: isFedRamp(auth) };
      const { reading, createdAt } = await this.client.read(whole, signal);
      if (isIncomplete(reading, (await this.readings.get()).latest, createdAt))
        throw new OutsideError("ChatGPT's answer lacks a quota window");
      await this.finish(null, { account, reading, createdAt });
    } catch (error) {
      if (error instanceof OutsideError && !signal.aborted) {
        const refusedLogin = (error.status === 401 || error.status === 403) && error.retryAfterMs === 0;
        await this.finish({ message: error.message, refusedLogin });
        if (error.status === 401) void this.runner.suspect(digest);
      }
      throw error;
    }
  }

  private async finish(failure: Failure | null, row?: Omit<QuotaReadingRow, 'id'>): Promise<void> {
    await this.database.write((tx) => {
      if (row) tx.append(QuotaReadingRow, row);
      this.audit.record(tx, 'chatgpt.usage', null, { status: failure ? 'error' : 'ok', error: failure?.message });
      return this.settings.update(tx, LAST_FAILURE, () => failure);
    });
    this.readings.forget();
  }
}
