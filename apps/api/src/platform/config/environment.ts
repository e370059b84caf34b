import {
  addressRanges,
  amount,
  flag,
  integer,
  limit,
  matching,
  oneOf,
  origins,
  path,
  readVariables,
  retentionDays,
  seconds,
  secret,
  sharedVariables,
  url,
  variable,
} from '@codex-fleet/backend/variable-kinds';
import { z } from 'zod';
import { BadMysqlUrl, parseMysqlUrl } from './mysql-url';

export const parseKey = (base64: string): Buffer | undefined =>
  /^[A-Za-z0-9+/]{43}=?$/.test(base64) ? Buffer.from(base64, 'base64') : undefined;

export const encryptionKey = variable('32 bytes in base64, as `openssl rand -base64 32` prints', parseKey);
export const uuid = matching('a UUID', /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i);
const mysqlUrl = z.string().transform((text, context) => {
  try {
    return parseMysqlUrl(text);
  } catch (error) {
    if (!(error instanceof BadMysqlUrl)) throw error;
    context.addIssue(error.message);
    return z.NEVER;
  }
});

const schema = z.object({
  ...sharedVariables(8488),
  TRUSTED_PROXIES: addressRanges.prefault(''),
  TLS_CERT: path.optional(),
  TLS_KEY: path.optional(),
  ADMIN_CLIENT_CA: path.optional(),

  DATABASE_URL: mysqlUrl.optional(),
  IMPORT_DATABASE_URL: mysqlUrl.optional(),
  REDIS_URL: variable('like redis://:password@host:6379', (text) =>
    /^rediss?:\/\/./.test(text) && URL.canParse(text) ? text : undefined,
  ).optional(),
  AUTH_ENCRYPTION_KEY: encryptionKey.optional(),
  NEW_AUTH_ENCRYPTION_KEY: encryptionKey.optional(),
  INSTALLATION_ID: uuid.optional(),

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
  CODEX_AUTHAPI_BASE_URL: url.default('https://auth.openai.com/api/accounts'),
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

export const parseEnvironment = (variables: NodeJS.ProcessEnv): Environment => readVariables(schema, variables);
