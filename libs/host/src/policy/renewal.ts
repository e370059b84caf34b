import { FleetRefused, isDenial } from '../fleet/fleet-client';

/** Until the next try at renewing the login, if the fleet has named no time. */
export const RETRY_SECONDS = 10;
const AFTER_DENIAL_SECONDS = 60;
/** The fleet counts each call with a key that it does not know as a guess, against everyone at this address. */
const AFTER_UNKNOWN_KEY_SECONDS = 300;

export function retrySecondsAfter(error: unknown): number {
  if (error instanceof FleetRefused && error.status === 401) return AFTER_UNKNOWN_KEY_SECONDS;
  return isDenial(error) ? AFTER_DENIAL_SECONDS : RETRY_SECONDS;
}
