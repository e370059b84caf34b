export interface MysqlTarget {
  host: string;
  port: number;
  username: string;
  password: string;
  database: string;
}

/** A query is refused, not ignored: it might have asked for TLS. */
export function parseMysqlUrl(text: string): MysqlTarget | undefined {
  try {
    const url = new URL(text);
    const database = decodeURIComponent(url.pathname.slice(1));
    if (url.protocol !== 'mysql:' || !url.hostname || !database || url.search || url.hash) return undefined;
    return {
      host: url.hostname.replace(/^\[|\]$/g, ''),
      port: Number(url.port || 3306),
      username: decodeURIComponent(url.username),
      password: decodeURIComponent(url.password),
      database,
    };
  } catch {
    return undefined;
  }
}

/** Without TLS, MySQL 8 takes a password only if it is encrypted with a key that the server sends. */
export const PASSWORD_OPTIONS = { allowPublicKeyRetrieval: true };

export const connectionOptions = ({ username, ...rest }: MysqlTarget) => ({
  ...rest,
  ...PASSWORD_OPTIONS,
  user: username,
  charset: 'utf8mb4',
});
