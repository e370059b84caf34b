import { invalidField } from '@codex-fleet/backend/api-error';
import { type Instant, instantFromMillis } from '@codex-fleet/util/instant';
import { SECOND } from '@codex-fleet/util/time';
import { EARLIEST_PLAUSIBLE, requireInstant } from '../../platform/http/require-instant';

const MAX_SKEW_SECONDS = 300;

/** A login dated in the future would beat every real refresh until that date. */
export function checkLastRefresh(field: string, value: unknown, now: number): Instant {
  const instant = requireInstant(field, value);
  if (instant < EARLIEST_PLAUSIBLE) throw invalidField(field, 'must not be before the year 2000');
  if (instant > instantFromMillis(now + MAX_SKEW_SECONDS * SECOND)) {
    throw invalidField(field, `is more than ${MAX_SKEW_SECONDS} seconds ahead of the server's clock`);
  }
  return instant;
}
