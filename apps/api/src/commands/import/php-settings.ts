import { StartupError } from '@codex-fleet/backend/startup-error';
import { integer, readVariables } from '@codex-fleet/backend/variable-kinds';
import { decodeText } from '@codex-fleet/util/decode-text';
import { parse } from 'dotenv';
import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { encryptionKey, uuid } from '../../platform/config/environment';
import type { MysqlTarget } from '../../platform/config/mysql-url';
import { failedTo } from '../../platform/database/outage';

export interface PhpSettings {
  database: MysqlTarget;
  key: Buffer;
  installationId: string | undefined;
  /** The names of the others that it sets, apart from those that only concern its own containers. */
  variables: string[];
}

const IMPORTED_OR_FOR_CONTAINERS = /^(DB_|CADDY_|WRAPPER_|(AUTH_ENCRYPTION_KEY|INSTALLATION_ID|DATA_ROOT|ENV_FILE)$)/;

/** With the PHP server's own defaults. */
const schema = z.object({
  DB_HOST: z.string().default('mysql'),
  DB_PORT: integer(1, 65_535).default(3306),
  DB_DATABASE: z.string().default('codex_auth'),
  DB_USERNAME: z.string().default('codex'),
  DB_PASSWORD: z.string().default(''),
  AUTH_ENCRYPTION_KEY: encryptionKey.optional(),
  INSTALLATION_ID: uuid.optional(),
});

/** @param database in place of the file's, whose host name often means something only inside Docker */
export function readPhpSettings(envFile: string, database?: MysqlTarget): PhpSettings {
  let env: z.output<typeof schema>;
  let given: Record<string, string>;
  try {
    given = parse(decodeText(readFileSync(envFile)));
    env = readVariables(schema, given);
  } catch (error) {
    throw failedTo(`read ${envFile}`, new Error((error as Error).message));
  }
  if (!env.AUTH_ENCRYPTION_KEY)
    throw new StartupError(`${envFile} has no AUTH_ENCRYPTION_KEY. Name the .env that the PHP server runs with.`);
  const { DB_HOST: host, DB_PORT: port, DB_USERNAME: username, DB_PASSWORD: password } = env;
  return {
    database: database ?? { host, port, username, password, database: env.DB_DATABASE },
    key: env.AUTH_ENCRYPTION_KEY,
    installationId: env.INSTALLATION_ID,
    variables: Object.keys(given).filter((name) => given[name] && !IMPORTED_OR_FOR_CONTAINERS.test(name)),
  };
}
