import { StartupError } from '@codex-fleet/backend/startup-error';
import { decodeText } from '@codex-fleet/util/decode-text';
import { DAY } from '@codex-fleet/util/time';
import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Environment } from './environment';

export interface TlsOptions {
  cert: string;
  key: string;
  ca?: string;
  requestCert: boolean;
  rejectUnauthorized: false;
}

function readPem<Parsed>(
  name: string,
  path: string,
  expected: string,
  parse: (pem: string) => Parsed,
): [string, Parsed] {
  try {
    const pem = decodeText(readFileSync(path));
    return [pem, parse(pem)];
  } catch (error) {
    const { syscall, code } = error as NodeJS.ErrnoException;
    throw new StartupError(
      `${name} ${syscall ? `cannot be read (${String(code)})` : `must be ${expected} in PEM`}: ${path}`,
    );
  }
}

const readCertificate = (name: string, path: string) =>
  readPem(name, path, 'a certificate', (pem) => new X509Certificate(pem));

/** From the files that PREFIX_CERT and PREFIX_KEY name. */
export function readIdentity(prefix: string, certPath: string, keyPath: string): { cert: string; key: string } {
  const [cert, certificate] = readCertificate(`${prefix}_CERT`, certPath);
  const [key, privateKey] = readPem(`${prefix}_KEY`, keyPath, 'a private key with no passphrase', createPrivateKey);
  if (!certificate.checkPrivateKey(privateKey))
    throw new StartupError(`${prefix}_KEY is not the key of ${prefix}_CERT.`);
  return { cert, key };
}

/** Undefined for plain HTTP. */
export function readTls({ TLS_CERT, TLS_KEY, ADMIN_CLIENT_CA }: Environment): TlsOptions | undefined {
  if (!TLS_CERT && !TLS_KEY && !ADMIN_CLIENT_CA) return undefined;
  if (!TLS_CERT || !TLS_KEY)
    throw new StartupError('HTTPS needs both TLS_CERT and TLS_KEY, and ADMIN_CLIENT_CA needs HTTPS.');
  const { cert, key } = readIdentity('TLS', TLS_CERT, TLS_KEY);
  const ca = ADMIN_CLIENT_CA && readCertificate('ADMIN_CLIENT_CA', ADMIN_CLIENT_CA)[0];
  // Hosts have no certificate, so the handshake lets anyone through, and the admin routes look at its result.
  return { cert, key, ca, requestCert: ca !== undefined, rejectUnauthorized: false };
}

export const RENEW_WITHIN = 14 * DAY;

export const endOfCertificate = (pem: string): number => Date.parse(new X509Certificate(pem).validTo);
