import type { JsonObject } from '@codex-fleet/codex';
import { describeError, type RunnerRunResponse, type RunnerTelemetry } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { AuditService } from '../audit/audit.service';
import { canonicalize } from '../auth/canonicalize';
import { describeLogin, LoginVault, type StoredLogin } from '../auth/login-vault';
import { MINUTE, SECOND, wireTime } from '../common/time';
import { Config } from '../config/config';
import { Database } from '../database/database';
import { ApiError, ValidationFailed } from '../http/api-error';
import type { Job } from '../jobs/job';
import { JobsService } from '../jobs/jobs.service';
import { OutsideError } from '../outside/outside-error';
import { type SettingKey, SettingsService } from '../settings/settings.service';
import { RemoteRunner } from './remote-runner';

const STATE: SettingKey<{ telemetry: RunnerTelemetry; bootId: string | null }> = {
  name: 'runner',
  fallback: {
    telemetry: { runner_state: null, runner_last_ok: null, runner_last_fail: null, runner_last_check: null },
    bootId: null,
  },
};

/** Has the runner check the login now and then, and keeps what it refreshes. No host ever waits for it. */
@Injectable()
export class RunnerService {
  private readonly bootId = randomUUID();
  private readonly job: Job;
  private checkedSinceBoot = false;

  constructor(
    private readonly config: Config,
    private readonly database: Database,
    private readonly settings: SettingsService,
    private readonly vault: LoginVault,
    private readonly remote: RemoteRunner,
    private readonly audit: AuditService,
    jobs: JobsService,
  ) {
    this.job = jobs.define({
      name: 'runner',
      interval: config.env.AUTH_RUNNER_PREFLIGHT_SECONDS * SECOND,
      backOff: (failures) => (failures === 1 ? MINUTE : 15 * MINUTE),
      run: () => this.check(),
    });
  }

  get enabled(): boolean {
    return this.remote.url !== undefined;
  }

  state(): Promise<typeof STATE.fallback> {
    return this.settings.get(STATE);
  }

  /** Starts a check on the first request after a boot, and later whenever one is due. */
  preflight(): void {
    if (this.checkedSinceBoot) this.job.nudge();
    else this.checkSoon();
  }

  checkSoon(): void {
    this.checkedSinceBoot = true;
    if (this.enabled) void this.job.runNow();
  }

  async runNow(): Promise<RunnerRunResponse> {
    if (!this.enabled) throw new ApiError(503, 'Runner not configured');
    const before = await this.vault.current();
    if (!before) throw new ApiError(404, 'The fleet has no login to check');
    await this.job.runNow();
    const [after, { telemetry, bootId }] = await Promise.all([this.vault.current(), this.state()]);
    return { applied: after?.digest !== before.digest, ...describeLogin(after), ...telemetry, runner_boot_id: bootId };
  }

  private async check(): Promise<void> {
    const { url } = this.remote;
    const login = url && (await this.vault.current());
    // With no login there is nothing to check yet, so the next request asks again.
    if (url && !login) this.checkedSinceBoot = false;
    if (!url || !login) return;
    try {
      const { failure, updatedAuth } = await this.remote.check(url, login.open());
      // Even after a failure: Codex may have refreshed first, and then the old token is spent.
      if (updatedAuth) await this.keep(updatedAuth, login);
      if (failure) throw new OutsideError(failure);
      await this.record(login);
    } catch (error) {
      if (error instanceof OutsideError) await this.record(login, error.message);
      throw error;
    }
  }

  private async keep(auth: JsonObject, checked: StoredLogin): Promise<void> {
    try {
      const offered = canonicalize(auth, this.config.env.TOKEN_MIN_LENGTH, Date.now());
      await this.database.write(async (tx) => {
        const { status } = await this.vault.offer(tx, offered, null, checked);
        this.audit.record(tx, 'auth.runner_store', null, {
          status,
          digest: offered.digest,
          last_refresh: offered.lastRefresh,
        });
      });
    } catch (error) {
      throw error instanceof ValidationFailed
        ? new OutsideError(`The runner returned an unusable login: ${describeError(error)}`)
        : error;
    }
  }

  private async record({ digest, lastRefresh }: StoredLogin, reason?: string): Promise<void> {
    const now = wireTime(Date.now());
    const outcome = reason
      ? ({ runner_state: 'fail', runner_last_fail: now } as const)
      : ({ runner_state: 'ok', runner_last_ok: now } as const);
    await this.database.write((tx) => {
      this.audit.record(tx, 'auth.validate', null, {
        status: outcome.runner_state,
        reason,
        digest,
        last_refresh: lastRefresh,
      });
      return this.settings.update(tx, STATE, ({ telemetry }) => ({
        telemetry: { ...telemetry, ...outcome, runner_last_check: now },
        bootId: this.bootId,
      }));
    });
  }
}
