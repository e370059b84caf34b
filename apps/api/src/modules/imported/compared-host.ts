import { pick } from '@codex-fleet/util/collections';
import type { Host } from '../hosts/host.entity';

/** With its activity, so that a host that has called this server counts as changed here. */
export const comparedHost = (host: Omit<Host, 'id' | 'sealedKey' | 'keepsOldWrapper'>) => ({
  ...pick(host, [
    'fqdn',
    'keyHash',
    'ip',
    'secure',
    'vip',
    'allowRoamingIps',
    'forceIpv4',
    'credentialMode',
    'insecureEnabledUntil',
    'insecureWindowMinutes',
    'clientVersionOverride',
    'modelOverride',
    'reasoningEffortOverride',
    'apiCalls',
    'updatedAt',
  ]),
  // Left out unless set, so that the fingerprints of earlier imports still hold.
  idleLimitMinutes: host.idleLimitMinutes ?? undefined,
  skipsTlsChecks: host.skipsTlsChecks || undefined,
});
