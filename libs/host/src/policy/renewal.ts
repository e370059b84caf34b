import { isDenial } from '../fleet-client';

/** Until the next try at renewing the login, if the fleet has named no time. */
export const RETRY_SECONDS = 10;
const AFTER_DENIAL_SECONDS = 60;

export const retrySecondsAfter = (error: unknown): number => (isDenial(error) ? AFTER_DENIAL_SECONDS : RETRY_SECONDS);
