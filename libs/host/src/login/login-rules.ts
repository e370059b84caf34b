import { type AuthJson, credentialFingerprint, isSameAccount, lastRefreshOf } from '@codex-fleet/codex';

const isNewer = (a: AuthJson, b: AuthJson): boolean => (lastRefreshOf(a) ?? 0n) > (lastRefreshOf(b) ?? 0n);
const sameCredentials = (a: AuthJson, b: AuthJson): boolean => credentialFingerprint(a) === credentialFingerprint(b);

/** A login of another account is never offered: being newer, it would take over the whole fleet. */
export function shouldOffer(local: AuthJson, fleet: AuthJson | undefined): boolean {
  return !fleet || (isSameAccount(local, fleet) && isNewer(local, fleet) && !sameCredentials(local, fleet));
}

/**
 * Whether nothing is lost by writing the fleet's login over the local one: it is the same login,
 * or one that came from the fleet and that the fleet has since refreshed.
 */
export function canOverwrite(local: AuthJson, fleet: AuthJson, cameFromFleet: boolean): boolean {
  return sameCredentials(local, fleet) || (cameFromFleet && isSameAccount(local, fleet) && isNewer(fleet, local));
}
