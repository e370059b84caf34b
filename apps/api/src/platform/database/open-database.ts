import { MIGRATIONS } from '@codex-fleet/migrations';
import { type DataSource, MigrationExecutor } from 'typeorm';
import { Database } from './database';
import type { Dialect, SchemaOptions } from './dialect';
import { type Location, nameOf } from './location';
import { failedTo } from './outage';
import { pendingMigrations, PHP_TABLE, phpLayout } from './schema-version';
import { SnakeCaseNaming } from './snake-case-naming';

interface OpenOptions extends Pick<SchemaOptions, 'entities'> {
  /** Only these are run, for a copy of an older database. */
  migrations?: typeof MIGRATIONS;
  onMigrated?: (count: number) => void;
}

/** Connects, and brings the schema up to date. */
export async function openDatabase(location: Location, { onMigrated, ...schema }: OpenOptions = {}): Promise<Database> {
  const dialect = await connect(location, schema);
  const database = new Database(dialect);
  try {
    const count = await dialect.whileAlone(() => migrate(dialect.writer));
    if (count > 0) onMigrated?.(count);
    await database.checkWritable().catch((error: unknown) => {
      throw failedTo(`write to ${nameOf(location)}`, error);
    });
    return database;
  } catch (error) {
    await database.close();
    throw failedTo('migrate the database', error);
  }
}

export async function connect(
  location: Location,
  { entities, migrations = MIGRATIONS }: OpenOptions = {},
): Promise<Dialect> {
  const schema = { entities, migrations, namingStrategy: new SnakeCaseNaming() };
  try {
    if (typeof location === 'string') return await (await import('./sqlite')).connectSqlite(location, schema);
    return await (await import('./mysql')).connectMysql(location, schema);
  } catch (error) {
    throw failedTo(`open ${nameOf(location)}`, error);
  }
}

async function migrate(dataSource: DataSource): Promise<number> {
  const runner = dataSource.createQueryRunner();
  // First, because even reading the migrations creates their table.
  if (await runner.hasTable(PHP_TABLE).finally(() => runner.release())) throw phpLayout();
  pendingMigrations((await new MigrationExecutor(dataSource).getExecutedMigrations()).map(({ name }) => name));
  return (await dataSource.runMigrations({ transaction: 'each' })).length;
}
