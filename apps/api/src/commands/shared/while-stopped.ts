import { StartupError } from '@codex-fleet/backend/startup-error';
import { setTimeout as sleep } from 'node:timers/promises';
import { ENTITIES } from '../../modules/entities';
import type { Database } from '../../platform/database/database';
import { type Location, nameOf } from '../../platform/database/location';
import { countOtherConnections } from '../../platform/database/mysql-snapshot';
import { openDatabase } from '../../platform/database/open-database';
import { inSnapshot } from '../../platform/database/open-snapshot';
import { appliedMigrations } from '../../platform/database/schema-version';
import type { Snapshot } from '../../platform/database/snapshot';

async function refuseIfInUse(snapshot: Snapshot, location: Location): Promise<void> {
  await appliedMigrations(snapshot);
  // MySQL lists a connection for a moment after it has closed.
  for (let tries = 0; (await countOtherConnections(snapshot)) > 0; tries++) {
    if (tries === 10)
      throw new StartupError(`Something else is connected to ${nameOf(location)}. Stop every server first.`);
    await sleep(100);
  }
}

/** Opens the database for a change that no running server may see. SQLite refuses by itself while one runs. */
export async function whileStopped<Result>(
  location: Location,
  work: (database: Database) => Promise<Result>,
): Promise<Result> {
  if (typeof location !== 'string') await inSnapshot(location, (snapshot) => refuseIfInUse(snapshot, location));
  const database = await openDatabase(location, { entities: ENTITIES });
  return work(database).finally(() => database.close());
}
