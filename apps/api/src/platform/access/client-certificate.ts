import { isFromTrustedProxy } from '@codex-fleet/backend/client-address';
import type { ClientCertificate } from '@codex-fleet/contracts';
import { sha256, SHA256_HEX } from '@codex-fleet/util/sha256';
import type { Request } from 'express';
import { TLSSocket } from 'node:tls';

/** What Caddy, from 2.11.2 on, gives as the fingerprint of a caller who has no certificate. */
const NO_CERTIFICATE = sha256('');

function vouchedFor(request: Request): ClientCertificate | undefined {
  const fingerprint = (request.get('x-mtls-fingerprint') || request.get('x-mtls-present'))?.toLowerCase();
  if (!fingerprint || !SHA256_HEX.test(fingerprint) || fingerprint === NO_CERTIFICATE) return undefined;
  return {
    fingerprint,
    subject: request.get('x-mtls-subject') ?? null,
    issuer: request.get('x-mtls-issuer') ?? null,
  };
}

function presented({ socket }: Request): ClientCertificate | undefined {
  // A resumed session that never had a certificate also counts as authorised.
  const certificate = socket instanceof TLSSocket && socket.authorized && socket.getPeerX509Certificate();
  // A connection can outlast its certificate.
  if (!certificate || Date.parse(certificate.validTo) < Date.now()) return undefined;
  const { fingerprint256, subject, issuer } = certificate;
  return { fingerprint: fingerprint256.replaceAll(':', '').toLowerCase(), subject, issuer };
}

/** Verified here against ADMIN_CLIENT_CA, or by a trusted proxy, whose own certificate says nothing of its callers. */
export const clientCertificateOf = (request: Request): ClientCertificate | undefined =>
  isFromTrustedProxy(request) ? vouchedFor(request) : presented(request);
