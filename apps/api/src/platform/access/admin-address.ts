import { parseBaseUrl } from '@codex-fleet/util/url';
import { StartupError } from '@codex-fleet/backend/startup-error';
import { configOfRunningServer } from '../config/running-server';
import { readIdentity } from '../config/tls';
import { AdminToken } from './admin-token';

export interface AdminAddress {
  url: string;
  headers: Record<string, string>;
  /** A client certificate and its key, in PEM. */
  identity?: { cert: string; key: string };
}

/** How a command calls the admin API: on the server's machine, or wherever ADMIN_URL says. */
export function adminAddress(variables: NodeJS.ProcessEnv): AdminAddress {
  const config = configOfRunningServer(variables);
  const { ADMIN_URL, ADMIN_CERT, ADMIN_KEY } = variables;
  const { TLS_CERT, PUBLIC_BASE_URL, ADMIN_TOKEN } = config.env;
  if (Boolean(ADMIN_CERT) !== Boolean(ADMIN_KEY))
    throw new StartupError('Set both ADMIN_CERT and ADMIN_KEY, or neither.');
  const identity = ADMIN_CERT && ADMIN_KEY ? readIdentity('ADMIN', ADMIN_CERT, ADMIN_KEY) : undefined;
  if (ADMIN_URL) {
    const url = parseBaseUrl(ADMIN_URL.trim());
    if (!url) throw new StartupError('ADMIN_URL must be a URL such as https://fleet.example.com.');
    // The token in this machine's DATA_DIR may be another fleet's.
    return { url, identity, headers: ADMIN_TOKEN ? new AdminToken(ADMIN_TOKEN).asHeader() : {} };
  }
  if (config.adminAccessMode === 'mtls' && !identity)
    throw new StartupError(
      'With ADMIN_ACCESS_MODE=mtls only a client certificate gets in. Set ADMIN_CERT and ADMIN_KEY to its files, or use the console.',
    );
  return {
    // A certificate is for the public name, and a proxy that checks one is there too.
    url: ((TLS_CERT ?? identity) && PUBLIC_BASE_URL) || config.localUrl(),
    headers: config.adminAccessMode === 'token' ? AdminToken.read(config).asHeader() : {},
    identity,
  };
}
