import { MIGRATIONS } from '@codex-fleet/migrations';
import type { Logger } from '@codex-fleet/service/logger';
import { StartupError } from '@codex-fleet/service/startup-error';
import type { Type } from '@nestjs/common';
import { type DataSource, MigrationExecutor } from 'typeorm';
import type { Config } from '../config/config';
import { Database } from './database';
import type { Dialect } from './dialect';
import { SnakeCaseNaming } from './snake-case-naming';

/** Connects, and brings the schema up to date. */
export async function openDatabase(config: Config, entities: Type[], logger: Logger): Promise<Database> {
  const dialect = await connect(config, entities);
  const database = new Database(dialect);
  try {
    const applied = await dialect.whileAlone(() => migrate(dialect.writer));
    if (applied.length > 0) logger.info({ migrations: applied.length }, 'Migrated the database');
    return database;
  } catch (error) {
    await database.close();
    throw error instanceof StartupError
      ? error
      : new StartupError(`Could not migrate the database: ${reasonOf(error)}`);
  }
}

export async function connect(config: Config, entities: Type[]): Promise<Dialect> {
  const schema = { entities, migrations: MIGRATIONS, namingStrategy: new SnakeCaseNaming() };
  const target = config.env.DATABASE_URL;
  const file = config.dataFile('fleet.sqlite');
  try {
    if (target) return await (await import('./mysql')).connectMysql(target, schema);
    return await (await import('./sqlite')).connectSqlite(file, schema);
  } catch (error) {
    if (error instanceof StartupError) throw error;
    throw new StartupError(`Could not open ${target ? 'the database at DATABASE_URL' : file}: ${reasonOf(error)}`);
  }
}

async function migrate(dataSource: DataSource): Promise<string[]> {
  const known = dataSource.migrations.map(({ name }) => name);
  const applied = await new MigrationExecutor(dataSource).getExecutedMigrations();
  const unknown = applied.find(({ name }) => !known.includes(name));
  if (unknown) {
    throw new StartupError(
      `A newer Codex Fleet has migrated this database (${unknown.name}). Run that version or a later one.`,
    );
  }
  return (await dataSource.runMigrations({ transaction: 'each' })).map(({ name }) => name);
}

/** A connection that fails on several addresses has a code and no message. */
const reasonOf = (error: unknown): string => {
  const { message, code } = error as NodeJS.ErrnoException;
  return message || String(code);
};
