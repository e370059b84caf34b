import { type Instant, instantFromMillis, parseInstant } from '@codex-fleet/codex';
import { SECOND } from '../common/time';
import { invalidField } from '../http/api-error';

const EARLIEST = instantFromMillis(Date.UTC(2000, 0, 1));
const MAX_SKEW_SECONDS = 300;
const MAX_LENGTH = 64;

/** A login dated in the future would beat every real refresh until that date. */
export function checkLastRefresh(field: string, value: unknown, now: number): Instant {
  const instant = typeof value === 'string' && value.length <= MAX_LENGTH ? parseInstant(value) : undefined;
  if (instant === undefined) throw invalidField(field, 'must be an RFC 3339 time, such as 2025-01-02T03:04:05Z');
  if (instant < EARLIEST) throw invalidField(field, 'must not be before the year 2000');
  if (instant > instantFromMillis(now + MAX_SKEW_SECONDS * SECOND)) {
    throw invalidField(field, `is more than ${MAX_SKEW_SECONDS} seconds ahead of the server's clock`);
  }
  return instant;
}
