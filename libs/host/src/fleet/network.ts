import { type WrapperSettings } from '@codex-fleet/contracts';
import type { Agent } from 'node:http';
import { join } from 'node:path';
import { getProxyForUrl } from 'proxy-from-env';
import { cdxDataDirOf, isOn } from '../machine/environment';
import { readIfPresent } from '../machine/files';

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;
const SYSTEM_BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/ssl/cert.pem',
];

export const NOT_THE_FLEET = "what answers there does not have the fleet's certificate";

export interface Network extends Pick<WrapperSettings, 'authority' | 'isPinned'> {
  forceIpv4?: boolean;
  /** Certificates of a private authority. Those that do not exist are passed over. */
  caFiles?: string[];
  skipTlsChecks?: boolean;
}

export interface Trust {
  ca?: (Buffer | string)[];
  checkServerIdentity?: () => undefined;
  rejectUnauthorized: boolean;
}

const isLoopback = ({ hostname }: URL): boolean => LOOPBACK.test(hostname);

/** Whether the host's key would cross a network in clear. */
export const isUnencrypted = (url: URL): boolean => url.protocol === 'http:' && !isLoopback(url);

const readAll = (paths: string[]): Buffer[] => paths.flatMap((path) => readIfPresent(path) ?? []);

/**
 * Whom to trust, in the order to try. Node knows only its own list of authorities, so the system's, which
 * curl used for the install, comes last. Each is read only once the one before has failed.
 */
export function* trustsFor({ caFiles = [], skipTlsChecks, authority, isPinned }: Network): Generator<Trust> {
  const rejectUnauthorized = !skipTlsChecks;
  if (!isPinned) {
    const named = readAll(caFiles);
    if (named.length > 0) yield { ca: named, rejectUnauthorized };
    yield { rejectUnauthorized };
    yield { ca: readAll(SYSTEM_BUNDLES), rejectUnauthorized };
  }
  // The fleet's authority signs for nobody else, so the name does not matter, and a forwarded port may have any.
  if (authority) yield { ca: [authority], checkServerIdentity: () => undefined, rejectUnauthorized };
}

const isUntrusted = (error: unknown): boolean =>
  /SELF_SIGNED|UNABLE_TO_(GET_ISSUER|VERIFY_LEAF)|CERT_SIGNATURE_FAILURE/.test(
    String((error as NodeJS.ErrnoException).code),
  );

/** Connects under each trust in turn, for as long as it is the certificate that fails. */
export async function withTrust<Result>(
  url: URL,
  network: Network,
  connect: (trust?: Trust) => Promise<Result>,
): Promise<Result> {
  if (url.protocol !== 'https:') return connect();
  let refusal: unknown;
  for (const trust of trustsFor(network)) {
    try {
      return await connect(trust);
    } catch (error) {
      if (!isUntrusted(error)) throw error;
      refusal = error;
    }
  }
  throw network.isPinned ? new Error(NOT_THE_FLEET, { cause: refusal }) : refusal;
}

/** False for a direct connection. None is kept, because it would be dead by the end of a long run. */
export async function agentFor(
  url: URL,
  { forceIpv4 }: Network,
  needsTunnel = url.protocol !== 'http:',
): Promise<Agent | false> {
  const named = isLoopback(url) ? '' : getProxyForUrl(url.href);
  if (!named) return false;
  // The parser's own error would quote the address, with any password in it.
  if (!/^https?:/.test(named) || !URL.canParse(named))
    throw new Error('the proxy variable is not an http:// or https:// URL');
  const options = { family: forceIpv4 ? 4 : 0 };
  const { HttpProxyAgent, HttpsProxyAgent } = await import('./proxy-agents');
  return new (needsTunnel ? HttpsProxyAgent : HttpProxyAgent)(named, options);
}

/** How this host reaches its fleet. */
export const networkOf = (
  env: NodeJS.ProcessEnv,
  { forceIpv4, skipsTlsChecks, authority, isPinned }: WrapperSettings,
): Network => ({
  forceIpv4,
  authority,
  isPinned,
  caFiles: [env.CDX_CA_FILE, env.CODEX_CA_CERTIFICATE, env.SSL_CERT_FILE, join(cdxDataDirOf(env), 'ca.pem')].flatMap(
    (path) => path || [],
  ),
  skipTlsChecks: skipsTlsChecks ?? isOn(env.CODEX_SYNC_ALLOW_INSECURE),
});
