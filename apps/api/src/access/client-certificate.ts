import { SHA256_HEX } from '@codex-fleet/codex';
import type { ClientCertificate } from '@codex-fleet/contracts';
import { isFromTrustedProxy } from '@codex-fleet/service/client-address';
import type { Request } from 'express';

/** The certificate that a trusted proxy says it has verified. */
export function clientCertificateOf(request: Request): ClientCertificate | undefined {
  const fingerprint = request.get('x-mtls-fingerprint') || request.get('x-mtls-present');
  if (!fingerprint || !SHA256_HEX.test(fingerprint) || !isFromTrustedProxy(request)) return undefined;
  return {
    fingerprint: fingerprint.toLowerCase(),
    subject: request.get('x-mtls-subject') ?? null,
    issuer: request.get('x-mtls-issuer') ?? null,
  };
}
