import { StartupError } from '@codex-fleet/backend/startup-error';
import { Config } from '../config/config';
import { AdminToken } from './admin-token';

export interface AdminAddress {
  url: string;
  headers: Record<string, string>;
}

/** How a command on the server's machine, run with the server's variables, calls the admin API. */
export function adminAddress(variables: NodeJS.ProcessEnv): AdminAddress {
  const config = new Config(variables);
  if (config.adminAccessMode === 'mtls')
    throw new StartupError('With ADMIN_ACCESS_MODE=mtls only a client certificate gets in. Use the console.');
  return {
    // A certificate is for the public name.
    url: (config.env.TLS_CERT && config.env.PUBLIC_BASE_URL) || config.localUrl(),
    headers: config.adminAccessMode === 'token' ? AdminToken.read(config).asHeader() : {},
  };
}
