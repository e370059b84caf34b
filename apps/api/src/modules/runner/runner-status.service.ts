import type { AuditAction, RunnerLogEntry, RunnerStatusResponse } from '@codex-fleet/contracts';
import { recordOf } from '@codex-fleet/util/collections';
import { parseJsonObject, textOf } from '@codex-fleet/util/json';
import { DAY } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { AuditService } from '../../platform/audit/audit.service';
import { Config } from '../../platform/config/config';
import { RunnerLog } from './runner-log';

@Injectable()
export class RunnerStatusService {
  constructor(
    private readonly config: Config,
    private readonly log: RunnerLog,
    private readonly audit: AuditService,
  ) {}

  async status(): Promise<RunnerStatusResponse> {
    const { telemetry, bootId } = await this.log.state();
    const mode = this.config.runnerMode;
    const dayAgo = Date.now() - DAY;
    return {
      enabled: mode !== 'off',
      mode,
      runner_url: (mode === 'remote' && this.config.env.AUTH_RUNNER_URL?.split('?')[0]) || null,
      base_url: this.config.env.AUTH_RUNNER_CODEX_BASE_URL,
      timeout_seconds: this.config.env.AUTH_RUNNER_TIMEOUT,
      boot_id: bootId,
      ...telemetry,
      state: telemetry.runner_state,
      last_ok: telemetry.runner_last_ok,
      last_failure: telemetry.runner_last_fail,
      last_daily_check: telemetry.runner_last_check,
      counts: {
        validations_24h: await this.audit.countSince('auth.validate', dayAgo),
        runner_store_24h: await this.audit.countSince('auth.runner_store', dayAgo),
      },
      latest_validation: await this.latest('auth.validate'),
      latest_runner_store: await this.latest('auth.runner_store'),
    };
  }

  private async latest(action: AuditAction): Promise<RunnerLogEntry | null> {
    const [event] = await this.audit.recent(1, action);
    if (!event) return null;
    const details = parseJsonObject(event.details ?? '') ?? {};
    const facts = recordOf(['status', 'reason', 'digest', 'last_refresh'], (name) => textOf(details[name]) ?? null);
    return { id: event.id, created_at: event.created_at, details, ...facts, host: null };
  }
}
