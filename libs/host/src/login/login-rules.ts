import { type AuthJson, credentialFingerprint, isSameAccount, lastRefreshOf } from '@codex-fleet/codex';

const isNewer = (a: AuthJson, b: AuthJson): boolean => (lastRefreshOf(a) ?? 0n) > (lastRefreshOf(b) ?? 0n);
export const sameCredentials = (a: AuthJson, b: AuthJson): boolean =>
  credentialFingerprint(a) === credentialFingerprint(b);

/** A login of another account is never offered: being newer, it would take over the whole fleet. */
export function shouldOffer(local: AuthJson, fleet: AuthJson | undefined): boolean {
  return !fleet || (isSameAccount(local, fleet) && isNewer(local, fleet) && !sameCredentials(local, fleet));
}

/** `donated`: it was here before this host met the fleet, and the fleet took it. `own`: the fleet has not confirmed it. */
export type Origin = 'fleet' | 'donated' | 'own';

/**
 * Whether the fleet's login may be written over the local one with no backup. A copy that the fleet handed out
 * and has since replaced is not kept, or every host would collect the fleet's old credentials.
 */
export function canOverwrite(local: AuthJson, fleet: AuthJson, origin: Origin): boolean {
  const isReplaceable = origin === 'fleet' || (origin === 'donated' && isSameAccount(local, fleet));
  return sameCredentials(local, fleet) || (isReplaceable && isNewer(fleet, local));
}
