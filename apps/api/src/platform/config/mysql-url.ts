import { resolve } from 'node:path';

const SSL_MODES = ['DISABLED', 'REQUIRED', 'VERIFY_CA', 'VERIFY_IDENTITY'] as const;

export interface MysqlTls {
  mode: Exclude<(typeof SSL_MODES)[number], 'DISABLED'>;
  /** Without it, the system's authorities are trusted. */
  caFile?: string;
}

export interface MysqlTarget {
  host: string;
  port: number;
  username: string;
  password: string;
  database: string;
  tls?: MysqlTls;
}

/** Its message follows the variable's name. It repeats nothing of the URL, where a password may have strayed anywhere. */
export class BadMysqlUrl extends Error {
  constructor(expected = 'like mysql://user:password@host:3306/database') {
    super(`must be ${expected}`);
  }
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new BadMysqlUrl('percent-encoded, with %25 for a percent sign');
  }
}

/** An unknown parameter is refused, not ignored: it might have asked for TLS. */
function parseTls(search: string): MysqlTls | undefined {
  // A plus in a path is no space.
  const parameters = new URLSearchParams(search.replaceAll('+', '%2B'));
  const names = [...parameters.keys()];
  if (names.some((name) => name !== 'ssl-mode' && name !== 'ssl-ca') || new Set(names).size < names.length)
    throw new BadMysqlUrl('a URL whose only parameters are ssl-mode and ssl-ca, each at most once');

  const caFile = parameters.get('ssl-ca');
  if (caFile === '') throw new BadMysqlUrl('a URL whose ssl-ca is the path of a PEM file');
  const asked = parameters.get('ssl-mode')?.toUpperCase() ?? (caFile ? 'VERIFY_CA' : 'DISABLED');
  const mode = SSL_MODES.find((each) => each === asked);
  if (!mode) throw new BadMysqlUrl(`a URL whose ssl-mode is one of ${SSL_MODES.join(', ')}`);
  if (caFile && (mode === 'DISABLED' || mode === 'REQUIRED'))
    throw new BadMysqlUrl(`a URL with ssl-mode=VERIFY_CA or VERIFY_IDENTITY, or with no ssl-ca, which ${mode} ignores`);
  return mode === 'DISABLED' ? undefined : { mode, caFile: caFile ? resolve(caFile) : undefined };
}

export function parseMysqlUrl(text: string): MysqlTarget {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol !== 'mysql:' || !url.hostname || url.pathname.length < 2 || url.hash) throw new BadMysqlUrl();
  return {
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: Number(url.port || 3306),
    username: decode(url.username),
    password: decode(url.password),
    database: decode(url.pathname.slice(1)),
    tls: parseTls(url.search),
  };
}
