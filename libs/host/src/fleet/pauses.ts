import { setTimeout as sleep } from 'node:timers/promises';
import { FleetRefused, FleetUnavailable } from './fleet-client';

/** Twice the rate limit's usual window. */
const PATIENCE_MS = 120_000;
/** So that a database that stays down, for which the fleet asks five seconds at a time, holds nobody up for long. */
const MAX_PAUSES = 3;

export const pauseAfter = (error: unknown): number | undefined =>
  error instanceof FleetRefused || error instanceof FleetUnavailable ? error.retryAfterMs : undefined;

export interface WaitOptions {
  /** Shows the wait. */
  during: (label: string, wait: () => Promise<void>) => Promise<void>;
  /** A number that grows while the task gets somewhere. The pauses before that are then forgotten. */
  progress?: () => number;
}

/** Runs the task again after each pause that the fleet asks for, as long as those are short. */
export async function waitingOutPauses<Result>(
  task: () => Promise<Result>,
  { during, progress }: WaitOptions,
): Promise<Result> {
  let pauses: number[] = [];
  for (;;) {
    const before = progress?.();
    try {
      return await task();
    } catch (error) {
      const pause = Math.max(1000, pauseAfter(error) ?? Infinity);
      pauses = progress?.() === before ? [...pauses, pause] : [pause];
      if (pauses.length > MAX_PAUSES || pauses.reduce((sum, each) => sum + each) > PATIENCE_MS) throw error;
      await during(`The fleet has asked for a pause of ${Math.ceil(pause / 1000)} s`, () => sleep(pause));
    }
  }
}
