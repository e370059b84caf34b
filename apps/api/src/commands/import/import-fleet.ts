import { StartupError } from '@codex-fleet/backend/startup-error';
import { DAY } from '@codex-fleet/util/time';
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { LessThan } from 'typeorm';
import { UsageEntry } from '../../modules/usage/usage.entities';
import { AuditEvent } from '../../platform/audit/audit-event.entity';
import type { Config } from '../../platform/config/config';
import type { Database } from '../../platform/database/database';
import { locationOf, nameOf } from '../../platform/database/location';
import { inSnapshot } from '../../platform/database/open-snapshot';
import { failedTo } from '../../platform/database/outage';
import { appliedMigrations, PHP_TABLE } from '../../platform/database/schema-version';
import { KEY_BYTES, SecretBox } from '../../platform/secrets/secret-box';
import { findKey, KEY_ID, unlock } from '../../platform/secrets/unlock';
import type { SettingKey, SettingsService } from '../../platform/settings/settings.service';
import { copyToFile } from '../backup/backup';
import { inScratchFolder } from '../shared/scratch-folder';
import { type Progress, servicesOn } from '../shared/services';
import { whileStopped } from '../shared/while-stopped';
import { importDocuments } from './import-documents';
import { importHosts, importHostUsers } from './import-hosts';
import { importLogin } from './import-login';
import { importLogs } from './import-logs';
import { importMemories } from './import-memories';
import { importQuota } from './import-quota';
import type { ImportOptions, ImportRun } from './import-run';
import { importInstallationId, importPolicy } from './import-settings';
import { ImportSummary, type TableCount } from './import-summary';
import { importUsage } from './import-usage';
import { noteLeftOut } from './left-out';
import { type PhpSettings, readPhpSettings } from './php-settings';
import { PhpSource } from './php-source';

export interface ImportReport {
  tables: TableCount[];
  notes: string[];
  /** What would stop the import. Only a dry run ends with any. */
  problems: string[];
  loginIsHeld: boolean;
}

/** The old server is known by the id of its key. */
const LAST_IMPORT: SettingKey<{ server: string; marks: ImportRun['marks'] } | null> = {
  name: 'import',
  fallback: null,
};

async function noteRetention({ tx, config, summary }: ImportRun): Promise<void> {
  const kept = [
    [AuditEvent, 'LOG_RETENTION_DAYS', 'log entries'],
    [UsageEntry, 'USAGE_RETENTION_DAYS', 'single usage entries, though not their totals,'],
  ] as const;
  for (const [entity, variable, what] of kept) {
    const days = config.env[variable];
    if (
      days > 0 &&
      (await tx.manager.existsBy<{ createdAt: number }>(entity, { createdAt: LessThan(Date.now() - days * DAY) }))
    )
      summary.note(`After a day, ${what} older than ${days} days are removed. ${variable}=0 keeps them.`);
  }
}

async function importAll(
  parts: Omit<ImportRun, 'marks' | 'hosts' | 'summary'>,
  php: PhpSettings,
): Promise<ImportReport> {
  const { tx, settings } = parts;
  const [last, server] = [await settings.within(tx, LAST_IMPORT), new SecretBox(php.key).keyId];
  if (last && last.server !== server)
    throw new StartupError('This fleet was imported from a PHP server with another key, and two cannot be merged.');
  const run: ImportRun = { ...parts, marks: { ...last?.marks }, hosts: new Map(), summary: new ImportSummary() };

  await importInstallationId(run, php.installationId);
  await importHosts(run);
  await importHostUsers(run);
  const { login, isShared } = await importLogin(run);
  await importPolicy(run);
  await importDocuments(run);
  const { problems } = run.summary;
  if (problems.length > 0 && !run.options.dryRun) throw new StartupError(`Nothing is imported. ${problems.join(' ')}`);
  await importMemories(run);
  await importUsage(run);
  await importQuota(run, login?.auth ?? {});
  await importLogs(run);

  await noteLeftOut(run, php);
  await noteRetention(run);
  await settings.update(tx, LAST_IMPORT, () => ({ server, marks: run.marks }));
  await run.pause.begin(tx);
  run.audit.record(tx, 'server.import', null, { hosts: run.hosts.size });
  return {
    tables: await run.summary.tables(run.source.snapshot),
    notes: [...run.summary.notes],
    problems,
    loginIsHeld: isShared,
  };
}

/** A dry run is a real one into a copy, so its counts are exact, and the server may be running. */
function onCopy<Result>(
  config: Config,
  progress: Progress,
  work: (database: Database) => Promise<Result>,
): Promise<Result> {
  const location = locationOf(config);
  return inScratchFolder(join(tmpdir(), 'codex-fleet-'), async (folder) => {
    const path = join(folder, 'fleet.sqlite');
    if (typeof location !== 'string' || existsSync(location)) {
      progress('Copying this fleet for the dry run');
      await inSnapshot(location, async (fleet) => {
        if ((await appliedMigrations(fleet)).length > 0) await copyToFile(fleet, path, () => undefined);
      });
    }
    return whileStopped(path, work);
  });
}

async function keyForCopy(config: Config, settings: SettingsService): Promise<SecretBox> {
  const id = await settings.get(KEY_ID);
  return id === null ? new SecretBox(randomBytes(KEY_BYTES)) : findKey(config, id);
}

/** Reads the old server through a connection that cannot write, and commits all of it or nothing. */
export async function importFleet(config: Config, options: ImportOptions, progress: Progress): Promise<ImportReport> {
  const { envFile, dryRun } = options;
  const php = readPhpSettings(envFile, config.env.IMPORT_DATABASE_URL);
  await inSnapshot(php.database, () => Promise.resolve()).catch((error: unknown) => {
    const hint = `If the DB_* lines of ${envFile} do not hold from here, or use escapes or variables, set IMPORT_DATABASE_URL.`;
    throw config.env.IMPORT_DATABASE_URL ? error : new StartupError(`${(error as Error).message}\n${hint}`);
  });
  return inSnapshot(php.database, (snapshot) => {
    if (!snapshot.tables.includes(PHP_TABLE))
      throw new StartupError(`There is no PHP fleet in ${nameOf(php.database)}.`);
    const into = async (database: Database) => {
      const services = servicesOn(database, config);
      const secrets = await (dryRun ? keyForCopy : unlock)(config, services.settings);
      const source = new PhpSource(snapshot, php.key, progress);
      return database.write((tx) => importAll({ ...services, options, config, database, tx, secrets, source }, php));
    };
    return dryRun ? onCopy(config, progress, into) : whileStopped(locationOf(config), into);
  }).catch((error: unknown) => {
    throw failedTo('import', error);
  });
}
