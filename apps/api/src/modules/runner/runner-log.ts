import type { RunnerTelemetry } from '@codex-fleet/contracts';
import type { Verdict } from '@codex-fleet/runner';
import { wireTime } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { AuditService } from '../../platform/audit/audit.service';
import type { Transaction } from '../../platform/database/transaction';
import { type SettingKey, SettingsService } from '../../platform/settings/settings.service';
import type { HostCopy } from '../vault/stored-login';

type Logged = Pick<HostCopy, 'digest' | 'lastRefresh'>;

const STATE: SettingKey<{ telemetry: RunnerTelemetry; bootId: string | null }> = {
  name: 'runner',
  fallback: {
    telemetry: { runner_state: null, runner_last_ok: null, runner_last_fail: null, runner_last_check: null },
    bootId: null,
  },
};

/** The digest of the login whose access token OpenAI rejects, after all that a refresh could do. */
export const REJECTED: SettingKey<string | null> = { name: 'rejected_login', fallback: null };

/** What the runner has done, in the audit log and as the telemetry that hosts are sent. */
@Injectable()
export class RunnerLog {
  private readonly bootId = randomUUID();

  constructor(
    private readonly settings: SettingsService,
    private readonly audit: AuditService,
  ) {}

  state(): Promise<typeof STATE.fallback> {
    return this.settings.get(STATE);
  }

  async isRejected(login: Logged | undefined): Promise<boolean> {
    return login !== undefined && (await this.settings.get(REJECTED)) === login.digest;
  }

  async rejected(tx: Transaction, { digest }: Logged): Promise<void> {
    await this.settings.update(tx, REJECTED, () => digest);
  }

  async verdict(tx: Transaction, task: 'check' | 'refresh', login: Logged, verdict: Verdict): Promise<void> {
    const now = wireTime(Date.now());
    const result =
      verdict.outcome === 'ok'
        ? ({ runner_state: 'ok', runner_last_ok: now } as const)
        : ({ runner_state: 'fail', runner_last_fail: now } as const);
    this.audit.record(tx, 'auth.validate', null, {
      status: result.runner_state,
      task,
      outcome: verdict.outcome,
      reason: verdict.reason,
      codex_version: verdict.codexVersion,
      digest: login.digest,
      last_refresh: login.lastRefresh,
    });
    await this.settings.update(tx, STATE, ({ telemetry }) => ({
      telemetry: { ...telemetry, ...result, runner_last_check: now },
      bootId: this.bootId,
    }));
    if (verdict.outcome === 'ok' && (await this.settings.within(tx, REJECTED)) === login.digest)
      await this.settings.update(tx, REJECTED, () => null);
  }

  stored(tx: Transaction, status: string, { digest, lastRefresh }: Logged): void {
    this.audit.record(tx, 'auth.runner_store', null, { status, digest, last_refresh: lastRefresh });
  }
}
