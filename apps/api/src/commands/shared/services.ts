import { createLogger } from '@codex-fleet/backend/logger';
import { RefreshHold } from '../../modules/vault/refresh-hold';
import { AuditService } from '../../platform/audit/audit.service';
import type { Config } from '../../platform/config/config';
import type { Database } from '../../platform/database/database';
import { JobsService } from '../../platform/jobs/jobs.service';
import { PruningPause } from '../../platform/jobs/pruning-pause';
import { Uptime } from '../../platform/jobs/uptime';
import { SettingsService } from '../../platform/settings/settings.service';

/** Built by hand, because Nest would also start the schedule, and with it a refresh of the login. */
export function servicesOn(database: Database, config: Config) {
  const settings = new SettingsService(database);
  const pause = new PruningPause(settings);
  const logger = createLogger('silent');
  const jobs = new JobsService(database, pause, new Uptime(database, settings, logger), logger);
  return { settings, pause, hold: new RefreshHold(settings), audit: new AuditService(database, config, jobs) };
}

/** How a command says what it is doing. `total` is left out where a task cannot be counted. */
export type Progress = (task: string, done?: number, total?: number) => void;
