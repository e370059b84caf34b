import type { LoginState } from '@codex-fleet/contracts';
import { instantToMillis } from '@codex-fleet/util/instant';
import { DAY, isAhead, MINUTE } from '@codex-fleet/util/time';
import type { TokenRecord } from '../vault/refresh-token.entity';
import type { StoredLogin } from '../vault/stored-login';

/** Codex's own rule for a token that does not say when it expires. */
const ASSUMED_LIFETIME = 8 * DAY;

export type LoginFacts = Pick<
  StoredLogin,
  'refreshTokenHash' | 'issuedAt' | 'expiresAt' | 'refreshedAt' | 'source' | 'createdAt'
>;
export type TokenFacts = Pick<TokenRecord, 'state' | 'holdUntil'> & Partial<Pick<TokenRecord, 'writtenAt'>>;

/** Who wants a refresh: the clock, a provider that rejects the access token, an admin's check, or an admin's order. */
export type RefreshTrigger = 'schedule' | 'rejection' | 'admin' | 'order';

export const expiryOf = (login: LoginFacts): number =>
  login.expiresAt ?? instantToMillis(login.refreshedAt) + ASSUMED_LIFETIME;

/** Halfway through the access token's life, which leaves the other half for outages and for hosts that are offline. */
function halfLifeOf(login: LoginFacts, now: number): number {
  const start = login.issuedAt ?? instantToMillis(login.refreshedAt);
  const half = (expiryOf(login) - start) / 2;
  const byTheToken = Math.min(start + half, expiryOf(login));
  if (login.source !== 'refresh' || isAhead(login.createdAt, now)) return byTheToken;
  if (half <= 0) return login.createdAt + MINUTE;
  // Our own result also counts from when we got it. So a clock that is ahead cannot set off one refresh after
  // another, and one that is behind, or was wrong at the time, cannot put the next one off for long.
  return Math.min(Math.max(byTheToken, login.createdAt + half / 4), login.createdAt + half);
}

/** A wait that was set by a clock that was ahead has passed. */
const holdOf = ({ holdUntil, writtenAt }: TokenFacts, now: number): number =>
  isAhead(writtenAt ?? 0, now) ? 0 : holdUntil;

/** From when the refresh token may be sent. Infinity means never. */
export function nextRefreshAt(
  login: LoginFacts,
  record: TokenFacts | undefined,
  trigger: RefreshTrigger = 'schedule',
  now = Date.now(),
): number {
  if (!login.refreshTokenHash) return Infinity;
  const isByAdmin = trigger === 'admin' || trigger === 'order';
  switch (record?.state) {
    case undefined:
      return trigger === 'schedule' ? halfLifeOf(login, now) : 0;
    case 'failed':
      return isByAdmin ? 0 : holdOf(record, now);
    // Sending a spent token may end the whole login, so it waits until there is nothing left to lose.
    case 'begun':
      return Math.max(holdOf(record, now), expiryOf(login));
    case 'unanswered':
    case 'superseded':
      return Math.max(isByAdmin ? 0 : holdOf(record, now), expiryOf(login));
    // The refusal may have been a proxy's, and there is nothing left to lose.
    case 'dead':
      return trigger === 'order' ? 0 : Infinity;
    case 'spent':
      return Infinity;
  }
}

/** A minute after the first failure, then a quarter of an hour, but sooner as the access token runs out. */
export function backOff(login: LoginFacts, failures: number, now: number): number {
  return failures <= 1 ? MINUTE : Math.min(15 * MINUTE, Math.max(MINUTE, (expiryOf(login) - now) / 2));
}

export function stateOf(login: LoginFacts, record: TokenFacts | undefined, now: number): LoginState {
  if (!login.refreshTokenHash) return now >= (login.expiresAt ?? Infinity) ? 'dead' : 'ok';
  switch (record?.state) {
    case undefined:
      return 'ok';
    case 'begun':
      return now < holdOf(record, now) ? 'refreshing' : 'interrupted';
    case 'failed':
      return 'trouble';
    case 'unanswered':
    case 'superseded':
      return 'interrupted';
    case 'spent':
    case 'dead':
      return 'dead';
  }
}
