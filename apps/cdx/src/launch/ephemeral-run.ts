// An ephemeral host has no next run, and the fleet removes it after 30 idle minutes.
import { attempt, FleetRefused, pauseAfter } from '@codex-fleet/host';
import { setTimeout as sleep } from 'node:timers/promises';
import { elapsedMs } from '../process/elapsed';
import type { Context } from '../runtime/context';

const REPORT_EVERY_MS = 60_000;
/** Long enough for a server to restart. */
const KEEP_TRYING_MS = 90_000;
const LONGEST_PAUSE_MS = 8000;

async function deliver({ usage, terminal }: Context): Promise<void> {
  const deadline = elapsedMs() + KEEP_TRYING_MS;
  for (let pause = 1000; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    try {
      await usage.report();
      return;
    } catch (error) {
      const wait = Math.max(pauseAfter(error) ?? 0, pause);
      const isFinal = error instanceof FleetRefused && error.status !== 429;
      if (isFinal || elapsedMs() + wait > deadline) throw error;
      await terminal.progress("Waiting for the fleet to take this job's usage", () => sleep(wait));
    }
  }
}

/** Reports while Codex runs, so that a job that is killed loses little. Returns what to await when Codex has ended. */
export function reportThroughout(context: Context): () => Promise<unknown> {
  const { fleet, usage, terminal } = context;
  let reporting: Promise<unknown> = Promise.resolve();
  const report = async () => {
    await usage.report();
    // A run that spends nothing for a while, or has another payer, would otherwise make no call.
    await fleet.client.describeWrapper();
  };
  // What fails here is tried again, and the last try says so.
  const timer = setInterval(() => void (reporting = reporting.then(report).catch(() => undefined)), REPORT_EVERY_MS);
  return async () => {
    clearInterval(timer);
    await reporting;
    const consequence = "This job's usage is not counted, unless cdx usage succeeds here before the job ends";
    return attempt(terminal.error, consequence, () => deliver(context));
  };
}
