import envPaths from 'env-paths';
import { isIP } from 'node:net';
import { resolve } from 'node:path';
import { z } from 'zod';
import { AddressRanges } from './addresses';
import { isHttpUrl, parseBaseUrl } from '@codex-fleet/util/url';
import { StartupError } from './startup-error';

/** How yes and no may be written, in requests and in variables. */
export const FLAG_WORDS = new Map([
  ...['1', 'true', 'yes', 'on'].map((word) => [word, true] as const),
  ...['0', 'false', 'no', 'off'].map((word) => [word, false] as const),
]);

/** A variable that `parse` reads. The message never repeats the value, which may be a secret. */
export const variable = <Value>(expected: string, parse: (text: string) => Value | undefined) =>
  z.string().transform((text, context) => {
    const value = parse(text);
    if (value !== undefined) return value;
    context.addIssue(`must be ${expected}`);
    return z.NEVER;
  });

export const matching = (expected: string, pattern: RegExp) => variable(expected, (text) => pattern.exec(text)?.[0]);

export const secret = matching('16 to 512 ASCII characters with no spaces', /^[!-~]{16,512}$/);

export const oneOf = <const Name extends string>(...names: Name[]) =>
  variable(`one of ${names.join(', ')}`, (text) => names.find((name) => name === text.toLowerCase()));

export const integer = (min: number, max: number) =>
  variable(`a whole number from ${min} to ${max}`, (text) =>
    /^-?\d+$/.test(text) && Number(text) >= min && Number(text) <= max ? Number(text) : undefined,
  );

export const amount = (max: number) =>
  variable(`a number from 0 to ${max}`, (text) =>
    /^\d*\.?\d+(e-?\d+)?$/i.test(text) && Number(text) <= max ? Number(text) : undefined,
  );

export const seconds = amount(120).refine((value) => value > 0, 'must be above 0');

/** Zero or less turns the limit off. */
export const limit = integer(-1_000_000_000, 1_000_000_000);

export const retentionDays = integer(0, 36_500).refine((days) => days === 0 || days >= 8, 'must be 0, or at least 8');

export const flag = variable('1 or 0', (text) => FLAG_WORDS.get(text.toLowerCase()));

export const url = variable('an http:// or https:// URL with no user name or password', (text) =>
  isHttpUrl(text) ? text : undefined,
);

export const origins = variable('a comma list of origins such as https://app.example.com', (text) => {
  const urls = text
    .split(/[\s,]+/)
    .filter(Boolean)
    .map(parseBaseUrl);
  return urls.every((each) => each !== undefined) ? urls.map((each) => new URL(each).origin) : undefined;
});

export const addressRanges = variable('a comma list of IP addresses or CIDRs', (text) => AddressRanges.parse(text));

export const path = z.string().transform((text) => resolve(text));

/** Those that mean the same to the server and to the gateway. */
export const sharedVariables = (defaultPort: number) => ({
  HOST: variable('an IP address or a host name', (text) =>
    isIP(text) || /^[\w.-]+$/.test(text) ? text : undefined,
  ).default('127.0.0.1'),
  PORT: integer(0, 65_535).default(defaultPort),
  PUBLIC_BASE_URL: variable('an http:// or https:// URL with no query or password', parseBaseUrl).optional(),
  LOG_LEVEL: oneOf('debug', 'info', 'warn', 'error', 'silent').default('info'),
  DATA_DIR: path.default(() => envPaths('codex-fleet', { suffix: '' }).data),
});

/** A blank variable counts as unset, since compose files and unit files often leave them so. */
export function readVariables<Schema extends z.ZodType>(
  schema: Schema,
  variables: NodeJS.ProcessEnv,
): z.output<Schema> {
  const result = schema.safeParse(
    Object.fromEntries(Object.entries(variables).map(([name, value]) => [name, value?.trim() || undefined])),
  );
  if (result.success) return result.data;
  throw new StartupError(result.error.issues.map((issue) => `${issue.path.join('.')} ${issue.message}.`).join('\n'));
}
