import { invalidField } from '@codex-fleet/backend/api-error';
import { type Instant, instantFromMillis, parseInstant } from '@codex-fleet/util/instant';

const MAX_LENGTH = 64;

/** An earlier time comes from a clock that was never set. */
export const EARLIEST_PLAUSIBLE = instantFromMillis(Date.UTC(2000, 0, 1));

export function requireInstant(field: string, value: unknown): Instant {
  const instant = typeof value === 'string' && value.length <= MAX_LENGTH ? parseInstant(value) : undefined;
  if (instant === undefined) throw invalidField(field, 'must be an RFC 3339 time, such as 2025-01-02T03:04:05Z');
  return instant;
}
