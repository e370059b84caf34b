import { type AuthJson, hasExpired, lastRefreshOf, refreshTokenOf } from '@codex-fleet/codex';
import { instantToMillis } from '@codex-fleet/util/instant';
import type { LastKnownStatus } from '../fleet/last-known-status';

const INSECURE_GRACE_MS = 24 * 60 * 60 * 1000;

/** Why Codex may not start on the login that is here while the fleet gives no answer, if it may not. */
export function offlineRefusalOf(
  auth: AuthJson | undefined,
  { secure, killSwitch }: Pick<LastKnownStatus, 'secure' | 'killSwitch'>,
  now: number,
  needsLogin = true,
): string | undefined {
  if (killSwitch) return "the fleet's kill switch was on when it last answered";
  if (!needsLogin) return undefined;
  if (!auth) return 'there is no login here';
  // A shared host's Codex can refresh for itself.
  if (hasExpired(auth, now) && !refreshTokenOf(auth)) return 'the token here has expired';
  const age = now - instantToMillis(lastRefreshOf(auth) ?? 0n);
  return !secure && age > INSECURE_GRACE_MS
    ? 'this host is time-limited, and its login is more than 24 hours old'
    : undefined;
}
