import { SECOND } from '@codex-fleet/util/time';
import type { ConnectionOptions } from 'mysql2';
import { connect, isIP, type Socket } from 'node:net';
import type { MysqlTarget, MysqlTls } from '../config/mysql-url';
import { authoritiesFor } from './mysql-authorities';

/** How every connection to one database is made. */
export interface MysqlEndpoint {
  /** For mysql2. Their `host` is only the name to verify, so `stream` must stay a socket from `dial`. */
  options: ConnectionOptions;
  dial: () => Socket;
}

const sslOptions = ({ mode, caFile }: MysqlTls): ConnectionOptions['ssl'] =>
  mode === 'REQUIRED'
    ? { rejectUnauthorized: false }
    : { rejectUnauthorized: true, verifyIdentity: mode === 'VERIFY_IDENTITY', ca: authoritiesFor(caFile) };

/**
 * For an IP address mysql2 gives Node no name, and Node then verifies the certificate for "localhost". With a dot at
 * its end mysql2 passes the address on, and Node drops the dot and compares it with the certificate's addresses.
 */
const nameToVerify = (host: string): string => (isIP(host) ? `${host}.` : host);

export function endpointOf({ host, port, username, password, database, tls }: MysqlTarget): MysqlEndpoint {
  // A firewall may forget a connection that is idle for minutes.
  const dial = () => connect({ host, port, noDelay: true, keepAlive: true, keepAliveInitialDelay: 30 * SECOND });
  const options = {
    host: tls?.mode === 'VERIFY_IDENTITY' ? nameToVerify(host) : host,
    port,
    user: username,
    password,
    database,
    charset: 'utf8mb4',
    ssl: tls && sslOptions(tls),
    // Without TLS, MySQL 8 takes a password only if it is encrypted with a key that the server sends.
    allowPublicKeyRetrieval: true,
    stream: dial,
  };
  return { options, dial };
}
