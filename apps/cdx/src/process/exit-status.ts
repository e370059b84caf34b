import { constants } from 'node:os';

export type Ending = { code: number } | { signal: NodeJS.Signals };

export const endingFor = (wentWell: boolean): Ending => ({ code: wentWell ? 0 : 1 });

// The others would dump this process's memory, with the key in it, or are ones that Node ignores.
const REPEATABLE: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGKILL'];

/** Ends as Codex ended. A shell leaves a loop only if the command really died of the signal. */
export function endLike(ending: Ending): never {
  if ('code' in ending) process.exit(ending.code);
  if (REPEATABLE.includes(ending.signal)) process.kill(process.pid, ending.signal);
  process.exit(128 + constants.signals[ending.signal]);
}
