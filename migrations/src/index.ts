import { CreateFleet } from './1797800000000-create-fleet';

/** In the order they run. A released migration is never edited: add another. */
export const MIGRATIONS = [CreateFleet];
