import type { WrapperSettings } from '@codex-fleet/contracts';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Network } from '../fleet/network';

/** Undefined for a variable that says neither yes nor no. */
export function flagOf(value = ''): boolean | undefined {
  if (/^(1|true|yes|on)$/i.test(value)) return true;
  return /^(0|false|no|off)$/i.test(value) ? false : undefined;
}

export const isOn = (value: string | undefined): boolean => flagOf(value) === true;

/** Holds what cdx has installed. The shell part of cdx works out the same path. */
export const cdxDataDirOf = (env: NodeJS.ProcessEnv): string =>
  join(env.XDG_DATA_HOME || join(env.HOME || homedir(), '.local', 'share'), 'cdx');

/** How this host reaches its fleet. */
export const networkOf = (env: NodeJS.ProcessEnv, { forceIpv4 }: WrapperSettings): Network => ({
  forceIpv4,
  caFiles: [env.CDX_CA_FILE, env.CODEX_CA_CERTIFICATE, env.SSL_CERT_FILE, join(cdxDataDirOf(env), 'ca.pem')].flatMap(
    (path) => path || [],
  ),
  skipTlsChecks: isOn(env.CODEX_SYNC_ALLOW_INSECURE),
});
