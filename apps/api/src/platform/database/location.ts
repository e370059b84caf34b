import type { Config } from '../config/config';
import type { MysqlTarget } from '../config/mysql-url';

/** The path of a SQLite file, or a MySQL database. */
export type Location = string | MysqlTarget;

export const locationOf = (config: Config): Location => config.env.DATABASE_URL ?? config.dataFile('fleet.sqlite');

/** For messages, so without the password. */
export const nameOf = (location: Location): string =>
  typeof location === 'string'
    ? location
    : `the MySQL database ${location.database} at ${location.host}:${location.port}`;
