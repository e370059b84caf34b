import { decodeText } from '@codex-fleet/util/decode-text';
import { X509Certificate } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';

const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]*(-----END CERTIFICATE-----)?/g;
/** Of Debian and Arch, of Red Hat, of SUSE, and of Alpine and macOS. */
const SYSTEM_BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/ssl/cert.pem',
];

/** Node takes any text for a list of authorities, and would then blame the server's certificate. */
function certificatesIn(name: string, path: string): string[] {
  try {
    const found = decodeText(readFileSync(path)).match(CERTIFICATE);
    if (found) return found.map((pem) => new X509Certificate(pem).toString());
  } catch (error) {
    const { syscall, code } = error as NodeJS.ErrnoException;
    if (syscall)
      throw new Error(`${name} cannot be read (${String(code)}). Check the path and its permissions: ${path}`, {
        cause: error,
      });
  }
  throw new Error(`${name} must hold whole certificates in PEM, each from "-----BEGIN CERTIFICATE-----" on: ${path}`);
}

/** Who may vouch for the database. Undefined, on a system with no list of its own, stands for the one built into Node. */
export function authoritiesFor(caFile: string | undefined): string[] | undefined {
  if (caFile) return certificatesIn('ssl-ca', caFile);
  const { SSL_CERT_FILE } = process.env;
  if (SSL_CERT_FILE) return certificatesIn('SSL_CERT_FILE', SSL_CERT_FILE);
  const bundle = SYSTEM_BUNDLES.find((path) => existsSync(path));
  return bundle ? certificatesIn("The system's list of authorities", bundle) : undefined;
}
