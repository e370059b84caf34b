import envPaths from 'env-paths';
import { isIP } from 'node:net';
import { resolve } from 'node:path';
import { z } from 'zod';
import { AddressRanges } from '../common/addresses';
import { parseBaseUrl } from '../common/base-url';
import { parseMysqlUrl } from '../database/mysql-url';
import { parseKey } from '../secrets/secret-box';
import { StartupError } from './startup-error';

/** A variable that `parse` reads. The message never repeats the value, which may be a secret. */
const variable = <Value>(expected: string, parse: (text: string) => Value | undefined) =>
  z.string().transform((text, context) => {
    const value = parse(text);
    if (value !== undefined) return value;
    context.addIssue(`must be ${expected}`);
    return z.NEVER;
  });

const matching = (expected: string, pattern: RegExp) => variable(expected, (text) => pattern.exec(text)?.[0]);

const oneOf = <const Name extends string>(...names: Name[]) =>
  variable(`one of ${names.join(', ')}`, (text) => names.find((name) => name === text.toLowerCase()));

const integer = (min: number, max: number) =>
  variable(`a whole number from ${min} to ${max}`, (text) =>
    /^-?\d+$/.test(text) && Number(text) >= min && Number(text) <= max ? Number(text) : undefined,
  );

const addressRanges = variable('a comma list of IP addresses or CIDRs', (text) => AddressRanges.parse(text));

const schema = z.object({
  HOST: variable('an IP address or a host name', (text) =>
    isIP(text) || /^[\w.-]+$/.test(text) ? text : undefined,
  ).default('127.0.0.1'),
  PORT: integer(0, 65_535).default(8488),
  PUBLIC_BASE_URL: variable('an http:// or https:// URL with no query or password', parseBaseUrl).optional(),
  TRUSTED_PROXIES: addressRanges.prefault(''),
  LOG_LEVEL: oneOf('debug', 'info', 'warn', 'error', 'silent').default('info'),

  DATA_DIR: z
    .string()
    .transform((path) => resolve(path))
    .default(() => envPaths('codex-fleet', { suffix: '' }).data),
  DATABASE_URL: variable('like mysql://user:password@host:3306/database', parseMysqlUrl).optional(),
  AUTH_ENCRYPTION_KEY: variable('32 bytes in base64, as `openssl rand -base64 32` prints', parseKey).optional(),
  INSTALLATION_ID: matching('a UUID', /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i).optional(),

  ADMIN_ACCESS_MODE: oneOf('token', 'mtls', 'none').optional(),
  ADMIN_TOKEN: matching('16 to 512 ASCII characters with no spaces', /^[!-~]{16,512}$/).optional(),

  TOKEN_MIN_LENGTH: integer(0, 4096).default(24),
  INSTALL_TOKEN_TTL_SECONDS: integer(1, 31_536_000).default(1800),
});

export type Environment = z.output<typeof schema>;

/** A blank variable counts as unset, since compose files and unit files often leave them so. */
export function parseEnvironment(variables: NodeJS.ProcessEnv): Environment {
  const result = schema.safeParse(
    Object.fromEntries(Object.entries(variables).map(([name, value]) => [name, value?.trim() || undefined])),
  );
  if (result.success) return result.data;
  throw new StartupError(result.error.issues.map(({ path, message }) => `${path.join('.')} ${message}.`).join('\n'));
}
