import { StartupError } from '@codex-fleet/backend/startup-error';
import { MIGRATIONS } from '@codex-fleet/migrations';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Config } from '../../platform/config/config';
import type { Database } from '../../platform/database/database';
import { locationOf, nameOf } from '../../platform/database/location';
import { openDatabase } from '../../platform/database/open-database';
import { inSnapshot } from '../../platform/database/open-snapshot';
import { failedTo } from '../../platform/database/outage';
import { appliedMigrations, requireFleet } from '../../platform/database/schema-version';
import type { Snapshot } from '../../platform/database/snapshot';
import { KeyFile } from '../../platform/secrets/key-file';
import { SecretBox } from '../../platform/secrets/secret-box';
import { findKey, KEY_ID, unlock } from '../../platform/secrets/unlock';
import { reseal } from '../rotate-key/reseal';
import { highestHostId } from '../shared/highest-host-id';
import { inScratchFolder } from '../shared/scratch-folder';
import { countSecrets } from '../shared/sealed-values';
import { type Progress, servicesOn } from '../shared/services';
import { settingIn } from '../shared/setting-in';
import { whileStopped } from '../shared/while-stopped';
import { copyToFile } from './backup';
import { copyTables, tablesToCopy } from './copy-tables';

/** A server fills these by itself, even one that was never used. */
const ALWAYS_FILLED = ['settings', 'audit_log', 'price_changes', 'row_counts'];

async function check(backup: Snapshot, path: string, config: Config): Promise<void> {
  const [fault] = await backup.faults();
  if (fault) throw new StartupError(`${path} is damaged: ${fault}`);
  await requireFleet(backup, path);
  await countSecrets(backup, findKey(config, await settingIn(backup, KEY_ID)));
}

/** An older backup is migrated in a copy, so that the file itself stays as it is. */
async function atThisVersion(
  backup: Snapshot,
  progress: Progress,
  work: (current: Snapshot) => Promise<number>,
): Promise<number> {
  if ((await appliedMigrations(backup)).length === MIGRATIONS.length) return work(backup);
  return inScratchFolder(join(tmpdir(), 'codex-fleet-'), async (folder) => {
    progress('Migrating a copy of the backup');
    const path = join(folder, 'fleet.sqlite');
    await copyToFile(backup, path, () => undefined);
    await (await openDatabase(path)).close();
    return inSnapshot(path, work);
  });
}

async function fill(database: Database, backup: Snapshot, config: Config, progress: Progress): Promise<number> {
  const tables = tablesToCopy(backup.tables);
  for (const table of tables.filter((name) => !ALWAYS_FILLED.includes(name))) {
    if ((await database.reader.query<unknown[]>(`SELECT 1 FROM ${table} LIMIT 1`)).length === 0) continue;
    throw new StartupError(
      `There is a fleet in ${nameOf(locationOf(config))} already, and a restore replaces nothing. ` +
        'Use a new DATA_DIR or an empty database.',
    );
  }
  const { settings, pause, hold, audit } = servicesOn(database, config);
  const former = findKey(config, await settingIn(backup, KEY_ID));
  // A backup from before a change of key must not bring back a key that may have been stolen.
  const keyInUse = config.env.AUTH_ENCRYPTION_KEY ?? new KeyFile(config).read(null);
  const next = keyInUse ? new SecretBox(keyInUse) : former;
  await database.skipIds('hosts', await highestHostId(backup.query));
  const rows = await database.write(async (tx) => {
    const copied = await copyTables(backup, tx.manager, tables, progress);
    if (next.keyId !== former.keyId) await reseal(tx, settings, { former, next }, progress);
    await pause.begin(tx);
    await hold.set(tx, 'restore');
    audit.record(tx, 'server.restore', null, { rows: copied });
    return copied;
  });
  await unlock(config, settings);
  return rows;
}

/** Checks the whole backup first, and then writes all of it or nothing. Resolves to the number of rows. */
export function restore(config: Config, path: string, progress: Progress): Promise<number> {
  return inSnapshot(path, async (backup) => {
    progress('Checking the backup');
    await check(backup, path, config);
    return atThisVersion(backup, progress, (current) =>
      whileStopped(locationOf(config), (database) => fill(database, current, config, progress)),
    );
  }).catch((error: unknown) => {
    throw failedTo(`restore ${path}`, error);
  });
}
