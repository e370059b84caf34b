import { accessTokenDates, type AuthJson, lastRefreshOf } from '@codex-fleet/codex';
import { type Instant, instantFromMillis, instantToMillis } from '@codex-fleet/util/instant';
import { CLOCK_SLACK, isAhead, MINUTE } from '@codex-fleet/util/time';

// `last_refresh` is by the clock of whichever machine wrote it. An access token's `iat` is by OpenAI's.

/** OpenAI's own servers may differ by this much. */
const ISSUE_SLACK = MINUTE;

/** The date that a stored login is compared by. One in the future would beat every real login until then. */
export function credibleDate({ auth, refreshedAt }: { auth: AuthJson; refreshedAt: Instant }, now: number): Instant {
  const millis = instantToMillis(refreshedAt);
  if (!isAhead(millis, now)) return refreshedAt;
  return instantFromMillis(Math.min(millis, accessTokenDates(auth).issuedAt ?? now - CLOCK_SLACK));
}

/** When a login that has only just been made is to be dated. */
export function dateOfNewLogin(auth: AuthJson, now: number): number {
  const { issuedAt = now } = accessTokenDates(auth);
  return isAhead(now, issuedAt) && issuedAt > Date.UTC(2000, 0) ? issuedAt : now;
}

/** Whether OpenAI issued the one after the other, or undefined if their tokens do not tell. */
export function isIssuedLater(one: AuthJson, other: AuthJson): boolean | undefined {
  const lead = Number(accessTokenDates(one).issuedAt) - Number(accessTokenDates(other).issuedAt);
  return Math.abs(lead) > ISSUE_SLACK ? lead > 0 : undefined;
}

/** A machine with a fast clock may have the only login that still works, so its date is corrected and not refused. */
export function notAhead(auth: AuthJson, now: number): AuthJson {
  const isLater = instantToMillis(lastRefreshOf(auth) ?? 0n) > now;
  return isLater ? { ...auth, last_refresh: new Date(now).toISOString() } : auth;
}
