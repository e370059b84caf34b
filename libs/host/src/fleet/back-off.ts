import { API_DISABLED } from '@codex-fleet/contracts';
import { isDenial } from './fleet-client';
import { pauseAfter } from './pauses';

const FIRST_MS = 2000;
/** So that all hosts are back within a minute of a server's return. */
const LONGEST_MS = 30_000;
/** The fleet logs each refusal, and counts each unknown key as a guess, against everyone at this address. */
const LONGEST_AFTER_DENIAL_MS = 300_000;

/** The pause after so many failures in a row. It is random, so that hosts that failed together do not return together. */
export function pauseFor(failures: number, error?: unknown, random = Math.random()): number {
  const isDenied = isDenial(error) && error.message !== API_DISABLED;
  if (isDenied && error.status === 401) return LONGEST_AFTER_DENIAL_MS * (1 + random / 2);
  const ceiling = Math.min(isDenied ? LONGEST_AFTER_DENIAL_MS : LONGEST_MS, FIRST_MS * 2 ** failures);
  return Math.min(pauseAfter(error) ?? 0, LONGEST_AFTER_DENIAL_MS) + (ceiling * (1 + 3 * random)) / 4;
}
