import { SECOND } from '@codex-fleet/util/time';

const SOONEST_SECONDS = 1;
/** Also how long a running Codex may be left with a token that was replaced before its time. */
const LATEST_SECONDS = 60;
const WHILE_EXPIRED_SECONDS = 5;

/** When a host whose Codex is running should ask again: just after the next refresh, and well before the token expires. */
export function renewInSeconds(expiresAt: number, refreshAt: number, now: number): number {
  if (now >= expiresAt)
    return Number.isFinite(refreshAt) ? (now >= refreshAt ? SOONEST_SECONDS : WHILE_EXPIRED_SECONDS) : LATEST_SECONDS;
  const wait = Math.min((expiresAt - now) / 4, Math.max(refreshAt - now, 0) + 2 * SECOND);
  return Math.max(SOONEST_SECONDS, Math.min(LATEST_SECONDS, Math.round(wait / SECOND)));
}
