import { StartupError } from '@codex-fleet/backend/startup-error';
import { existsSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Config } from '../../platform/config/config';
import { syncToDisk } from '../../platform/config/data-dir';
import { locationOf } from '../../platform/database/location';
import { openDatabase } from '../../platform/database/open-database';
import { inSnapshot } from '../../platform/database/open-snapshot';
import { failedTo } from '../../platform/database/outage';
import { appliedMigrations, requireFleet } from '../../platform/database/schema-version';
import type { Snapshot } from '../../platform/database/snapshot';
import { makeSelfContained } from '../../platform/database/sqlite-snapshot';
import { KEY_ID } from '../../platform/secrets/unlock';
import { highestHostId } from '../shared/highest-host-id';
import { inScratchFolder } from '../shared/scratch-folder';
import type { Progress } from '../shared/services';
import { settingIn } from '../shared/setting-in';
import { copyTables, tablesToCopy } from './copy-tables';

/** Copies a fleet into a new SQLite file, at the schema version that it has. Resolves to the number of rows. */
export async function copyToFile(source: Snapshot, path: string, progress: Progress): Promise<number> {
  const copy = await openDatabase(path, { migrations: await appliedMigrations(source) });
  try {
    // The copy's own tables, because a MySQL database may also hold some that are not ours.
    const tables = await inSnapshot(path, (empty) => Promise.resolve(tablesToCopy(empty.tables)));
    await copy.skipIds('hosts', await highestHostId(source.query));
    return await copy.write(({ manager }) => copyTables(source, manager, tables, progress));
  } finally {
    await copy.close();
  }
}

/** A backup is a SQLite database whatever its source, so that a later version opens it through its migrations. */
export async function backUp(
  config: Config,
  path: string,
  progress: Progress,
): Promise<{ rows: number; keyId: string | null }> {
  if (existsSync(path)) throw new StartupError(`${path} exists already, and a backup replaces nothing.`);
  if (!existsSync(dirname(path))) throw new StartupError(`There is no folder ${dirname(path)}.`);
  const location = locationOf(config);
  return inSnapshot(location, async (source) => {
    await requireFleet(source, location);
    return inScratchFolder(`${path}.partial-`, async (folder) => {
      const draft = join(folder, 'backup.sqlite');
      const rows = await copyToFile(source, draft, progress);
      makeSelfContained(draft);
      renameSync(draft, path);
      syncToDisk(dirname(path));
      return { rows, keyId: await settingIn(source, KEY_ID) };
    });
  }).catch((error: unknown) => {
    throw failedTo('make the backup', error);
  });
}
