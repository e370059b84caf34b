import { constants } from 'node:os';

export type ExitStatus = { code: number } | { signal: NodeJS.Signals };

export const exitStatusFor = (wentWell: boolean): ExitStatus => ({ code: wentWell ? 0 : 1 });

// The others would dump this process's memory, with the key in it, or are ones that Node ignores.
const REPEATABLE: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGKILL'];

/** Ends as Codex ended. A shell leaves a loop only if the command really died of the signal. */
export function exitWith(exitStatus: ExitStatus): never {
  if ('code' in exitStatus) process.exit(exitStatus.code);
  if (REPEATABLE.includes(exitStatus.signal)) process.kill(process.pid, exitStatus.signal);
  process.exit(128 + constants.signals[exitStatus.signal]);
}
