import { createLogger } from '@codex-fleet/service/logger';
import { AuditService } from '../audit/audit.service';
import { RefreshHold } from '../auth/refresh-hold';
import type { Config } from '../config/config';
import type { Database } from '../database/database';
import { JobsService } from '../jobs/jobs.service';
import { PruningPause } from '../jobs/pruning-pause';
import { Uptime } from '../jobs/uptime';
import { SettingsService } from '../settings/settings.service';

/** Built by hand, because Nest would also start the schedule, and with it a refresh of the login. */
export function servicesOn(database: Database, config: Config) {
  const settings = new SettingsService(database);
  const pause = new PruningPause(settings);
  const logger = createLogger('silent');
  const jobs = new JobsService(database, pause, new Uptime(database, settings, logger), logger);
  return { settings, pause, hold: new RefreshHold(settings), audit: new AuditService(database, config, jobs) };
}
