import {
  type AuthJson,
  bearerTokenOf,
  chatGptCredentialsOf,
  isSameAccount,
  personalTokenOf,
  refreshTokenOf,
  usesApiKey,
} from '@codex-fleet/codex';
import type { RetrieveStatus, StoreStatus } from '@codex-fleet/contracts';
import type { Instant } from '@codex-fleet/util/instant';
import { objectOf } from '@codex-fleet/util/json';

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
  const inAuths = Object.values(objectOf(offered.auths)).map((entry) => objectOf(entry).token);
  const bareTokens = [...inAuths, personalTokenOf(offered)].filter(Boolean);
  return chatGptCredentialsOf(offered) !== undefined || bareTokens.includes(accessToken);
}

/** A refresh gives a new access token, so a login with the same one and another refresh token is no refresh's result. */
export const isMadeUpFrom = (offered: AuthJson, known: AuthJson): boolean =>
  chatGptCredentialsOf(offered) !== undefined &&
  bearerTokenOf(offered) === bearerTokenOf(known) &&
  refreshTokenOf(known) !== undefined &&
  refreshTokenOf(offered) !== refreshTokenOf(known);

export const mayBeRefreshOf = (later: AuthJson, earlier: AuthJson): boolean =>
  isSameAccount(later, earlier) &&
  bearerTokenOf(later) !== bearerTokenOf(earlier) &&
  refreshTokenOf(later) !== refreshTokenOf(earlier);
