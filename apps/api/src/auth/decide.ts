import type { Instant } from '@codex-fleet/codex';
import type { RetrieveStatus, StoreStatus } from '@codex-fleet/contracts';

export interface Dated {
  digest: string;
  refreshedAt: Instant;
}

export function decideRetrieve(canonical: Dated | undefined, client: Dated): RetrieveStatus {
  if (!canonical) return 'missing';
  if (client.digest === canonical.digest) return 'valid';
  return client.refreshedAt > canonical.refreshedAt ? 'upload_required' : 'outdated';
}

export function decideStore(canonical: Dated, offered: Dated, derivedFrom?: Dated): StoreStatus {
  if (offered.refreshedAt > canonical.refreshedAt) return 'updated';
  if (offered.refreshedAt < canonical.refreshedAt) return 'outdated';
  return derivedFrom?.digest === canonical.digest && offered.digest !== canonical.digest ? 'updated' : 'unchanged';
}
