import { StartupError } from '@codex-fleet/backend/startup-error';
import { MIGRATIONS } from '@codex-fleet/migrations';
import { type Location, nameOf } from './location';
import type { Snapshot } from './snapshot';

/** Only the PHP server has a table of this name. */
export const PHP_TABLE = 'auth_payloads';

export const phpLayout = (): StartupError =>
  new StartupError(
    'This is the database of a PHP fleet server, and it has not been touched. Leave DATABASE_URL unset or ' +
      'point it at an empty database, and run "codex-fleet import".',
  );

/** Refuses a database from a later version. */
export function pendingMigrations(applied: string[]): typeof MIGRATIONS {
  const known = MIGRATIONS.map((Migration) => new Migration().name);
  const unknown = applied.find((name) => !known.includes(name));
  if (unknown) {
    throw new StartupError(
      `A newer Codex Fleet has migrated this database (${unknown}). Run that version or a later one.`,
    );
  }
  return MIGRATIONS.filter((Migration) => !applied.includes(new Migration().name));
}

/** None for a database that no fleet has used. */
export async function appliedMigrations(snapshot: Snapshot): Promise<typeof MIGRATIONS> {
  if (snapshot.tables.includes(PHP_TABLE)) throw phpLayout();
  if (!snapshot.tables.includes('migrations') || !snapshot.tables.includes('usage_receipts')) return [];
  const pending = pendingMigrations(
    (await snapshot.query('SELECT name FROM migrations')).map(({ name }) => String(name)),
  );
  return MIGRATIONS.filter((Migration) => !pending.includes(Migration));
}

export async function requireFleet(snapshot: Snapshot, location: Location): Promise<void> {
  if ((await appliedMigrations(snapshot)).length === 0)
    throw new StartupError(`There is no fleet in ${nameOf(location)}.`);
}
