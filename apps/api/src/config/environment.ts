import envPaths from 'env-paths';
import { isIP } from 'node:net';
import { resolve } from 'node:path';
import { z } from 'zod';
import { parseBaseUrl } from '../common/base-url';
import { parseMysqlUrl } from '../database/mysql-url';
import { parseKey } from '../secrets/secret-box';
import { StartupError } from './startup-error';
import {
  addressRanges,
  amount,
  flag,
  integer,
  limit,
  matching,
  oneOf,
  origins,
  retentionDays,
  seconds,
  secret,
  url,
  variable,
} from './variable-kinds';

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
  CONSOLE_BANNER: matching('one line of at most 300 characters', /^.{1,300}$/u).optional(),
  ADMIN_TOKEN: secret.optional(),

  TOKEN_MIN_LENGTH: integer(0, 4096).default(24),
  INSTALL_TOKEN_TTL_SECONDS: integer(1, 31_536_000).default(1800),
  INACTIVITY_WINDOW_DAYS: integer(0, 60).default(30),
  LOG_RETENTION_DAYS: retentionDays.default(90),
  USAGE_RETENTION_DAYS: retentionDays.default(400),
  MCP_ALLOWED_ORIGINS: origins.default([]),

  RATE_LIMIT_GLOBAL_PER_MINUTE: limit.default(120),
  RATE_LIMIT_GLOBAL_WINDOW: limit.default(60),
  RATE_LIMIT_AUTH_FAIL_COUNT: limit.default(20),
  RATE_LIMIT_AUTH_FAIL_WINDOW: limit.default(600),
  RATE_LIMIT_AUTH_FAIL_BLOCK: limit.default(1800),

  CODEX_RELEASES_URL: url.default('https://api.github.com/repos/openai/codex/releases/latest'),
  NODE_DOWNLOAD_URL: url.default('https://nodejs.org/dist/latest-v22.x'),
  CHATGPT_BASE_URL: url.default('https://chatgpt.com/backend-api'),
  CHATGPT_USAGE_TIMEOUT: seconds.default(10),
  CHATGPT_PLUS_PLAN_COST: amount(1e9).default(20),
  CHATGPT_PRO_PLAN_COST: amount(1e9).default(200),

  PRICING_URL: url.optional(),
  PRICING_CURRENCY: matching('a currency code such as USD', /^[a-z]{3}$/i)
    .transform((code) => code.toUpperCase())
    .default('USD'),
  GPT51_INPUT_PER_1K: amount(100).optional(),
  GPT51_OUTPUT_PER_1K: amount(100).optional(),
  GPT51_CACHED_PER_1K: amount(100).optional(),

  AUTH_RUNNER: oneOf('embedded', 'off').default('embedded'),
  AUTH_RUNNER_URL: url.optional(),
  AUTH_RUNNER_SECRET: secret.optional(),
  RUNNER_CODEX_CONFIG: z.string().optional(),
  AUTH_RUNNER_TIMEOUT: seconds.default(8),
  AUTH_RUNNER_PREFLIGHT_SECONDS: integer(1, 31_536_000).default(28_800),
  AUTH_RUNNER_CODEX_BASE_URL: url.default('http://api'),
  AUTH_RUNNER_IP_BYPASS: flag.default(false),
  AUTH_RUNNER_BYPASS_SUBNETS: addressRanges.prefault(''),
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
