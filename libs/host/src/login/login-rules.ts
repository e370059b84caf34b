import {
  accessTokenDates,
  type AuthJson,
  bearerTokenOf,
  credentialFingerprint,
  hasExpired,
  isSameAccount,
  lastRefreshOf,
  refreshTokenOf,
} from '@codex-fleet/codex';
import type { SyncResponse } from '@codex-fleet/contracts';

/** `donated`: it was here before this host met the fleet, and the fleet took it. `own`: the fleet has not confirmed it. */
export type Origin = 'fleet' | 'donated' | 'own';

const isNewer = (a: AuthJson, b: AuthJson): boolean => (lastRefreshOf(a) ?? 0n) > (lastRefreshOf(b) ?? 0n);
export const sameCredentials = (a: AuthJson, b: AuthJson): boolean =>
  credentialFingerprint(a) === credentialFingerprint(b);

export const isAccessOnly = (auth: AuthJson): boolean =>
  auth.auth_mode === 'chatgptAuthTokens' && !refreshTokenOf(auth);

/**
 * A login of another account is never offered: being newer, it would take over the whole fleet. An older one of
 * the same account is, because only the fleet can tell whether it has that login, or has a dead one.
 */
export function shouldOffer(local: AuthJson, fleet: AuthJson | undefined, origin: Origin): boolean {
  if (!bearerTokenOf(local) || isAccessOnly(local)) return false;
  if (!fleet) return true;
  return isSameAccount(local, fleet) && !sameCredentials(local, fleet) && (origin === 'own' || isNewer(local, fleet));
}

/**
 * Whether the fleet's login may be written over the local one with no backup. A copy that the fleet handed out
 * is not kept, or every host would collect the fleet's old credentials.
 */
export function canOverwrite(local: AuthJson, fleet: AuthJson, origin: Origin): boolean {
  const isReplaceable = origin === 'fleet' || (origin === 'donated' && isSameAccount(local, fleet));
  if (isAccessOnly(local)) return isReplaceable || isSameAccount(local, fleet);
  return sameCredentials(local, fleet) || (isReplaceable && !isNewer(local, fleet));
}

/** After a restore the fleet's token may be an earlier one, which has expired or has no refresh coming. The host's clock is not asked. */
export function outlastsFleetToken(
  local: AuthJson,
  { login, server_time }: Pick<SyncResponse, 'login' | 'server_time'>,
): boolean {
  const { auth: fleet, state } = login;
  if (!fleet || !(state === 'unconfirmed' || state === 'dead' || hasExpired(fleet, Date.parse(server_time))))
    return false;
  const lead = Number(accessTokenDates(local).expiresAt) - Number(accessTokenDates(fleet).expiresAt);
  return isAccessOnly(local) && isAccessOnly(fleet) && isSameAccount(local, fleet) && lead > 0;
}
