import { utcDay } from '@codex-fleet/util/time';
import { hostname } from 'node:os';
import { freeMegabytes } from '../../platform/config/data-dir';
import { RENEW_WITHIN } from '../../platform/config/tls';
import type { Finding } from '../alerts/alerts.service';

const NEARLY_FULL_MB = 100;

/** What on this server's own machine will stop it from serving hosts. */
export function serverConditions(dataDir: string, certificateEndsAt: number | undefined, now: number): Finding[] {
  const server = hostname();
  const findings: Finding[] = [];
  const free_mb = freeMegabytes(dataDir);
  if (free_mb < NEARLY_FULL_MB) {
    const message = `DATA_DIR on ${server} has ${free_mb} MB free. On a full disk the login is not refreshed. Make room.`;
    findings.push({ event: 'server.at_risk', occasion: 'disk', message, details: { server, free_mb } });
  }
  if (certificateEndsAt !== undefined && now >= certificateEndsAt - RENEW_WITHIN) {
    const [tense, expires_on] = [now < certificateEndsAt ? 'expires' : 'expired', utcDay(certificateEndsAt)];
    const message = `The certificate of ${server} ${tense} on ${expires_on}, and hosts refuse an expired one. Renew TLS_CERT, and restart the server.`;
    findings.push({
      event: 'server.at_risk',
      occasion: `certificate ${tense}`,
      message,
      details: { server, expires_on },
    });
  }
  return findings;
}
