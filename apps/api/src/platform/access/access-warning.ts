import type { Config } from '../config/config';

/** What is wrong with who can get in, if anything. */
export function accessWarning({ adminAccessMode, loopbackOnly, env }: Config): string | undefined {
  if (adminAccessMode === 'mtls' && env.TRUSTED_PROXIES.isEmpty && !env.ADMIN_CLIENT_CA)
    return 'No admin can get in: mtls mode needs ADMIN_CLIENT_CA, or its proxy in TRUSTED_PROXIES. Or set ADMIN_ACCESS_MODE=token. To let other machines in, you need no HOST: use serve --listen ADDRESS:PORT.';
  if (adminAccessMode === 'none' && !loopbackOnly)
    return 'ADMIN_ACCESS_MODE=none: anyone who can reach this port can read the login.';
  return undefined;
}
