import { pinOf } from '@codex-fleet/util/key-pin';
import { X509Certificate } from 'node:crypto';
import { exchange } from './http-exchange';
import type { Network } from './network';

const TIMEOUT_MS = 10_000;

/** The authority of the server at this address, if that has the pinned key. The request carries no secret. */
export async function authorityBehindPin(baseUrl: string, pin: string, network: Network): Promise<string> {
  const asking = { method: 'GET', headers: {}, timeoutMs: TIMEOUT_MS, wantsCertificate: true } as const;
  const { certificate } = await exchange(`${baseUrl}/health`, {
    ...asking,
    forceIpv4: network.forceIpv4,
    skipTlsChecks: true,
  }).catch((error: unknown) => {
    throw new Error(`Cannot reach ${baseUrl} (${(error as Error).message})`);
  });
  const { raw, issuerCertificate } = (certificate ?? {}) as { raw?: Buffer; issuerCertificate?: { raw: Buffer } };
  if (raw && issuerCertificate) {
    const [leaf, issuer] = [new X509Certificate(raw), new X509Certificate(issuerCertificate.raw)];
    if (pinOf(leaf.publicKey) === pin && leaf.verify(issuer.publicKey)) return issuer.toString();
  }
  throw new Error(`The server at ${baseUrl} does not have the key that --pin names`);
}
