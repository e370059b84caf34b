import {
  type AuthJson,
  chatGptCredentialsOf,
  type Instant,
  objectOf,
  refreshTokenOf,
  usesApiKey,
} from '@codex-fleet/codex';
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

/** Whether taking the offer would leave the fleet with an access token that nothing can refresh. */
export function wouldLoseRefreshToken(canonical: AuthJson, offered: AuthJson): boolean {
  if (!refreshTokenOf(canonical) || refreshTokenOf(offered) || usesApiKey(offered)) return false;
  const accessToken = chatGptCredentialsOf(canonical)?.accessToken;
  const bareTokens = Object.values(objectOf(offered.auths)).map((entry) => objectOf(entry).token);
  return chatGptCredentialsOf(offered) !== undefined || bareTokens.includes(accessToken);
}
