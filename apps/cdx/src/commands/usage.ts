import { FleetRefused } from '@codex-fleet/host';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from '../context';
import type { Ending } from '../ending';

const LONGEST_PAUSE_MS = 120_000;

/** A long history can outrun the fleet's rate limit, and then it goes on after the pause that the fleet asks for. */
async function reportAll(context: Context): Promise<void> {
  try {
    await context.usage.report();
  } catch (error) {
    const pause = error instanceof FleetRefused && error.retryAt ? error.retryAt - Date.now() : Infinity;
    if (pause > LONGEST_PAUSE_MS) throw error;
    await sleep(Math.max(0, pause) + 1000);
    await reportAll(context);
  }
}

export async function usage(context: Context, backfill: boolean): Promise<Ending> {
  const { usage: reporter, terminal } = context;
  if (backfill) reporter.backfill();
  await terminal.progress('Reporting usage', () => reportAll(context));
  terminal.info(`The fleet counted ${reporter.counted} new ${reporter.counted === 1 ? 'response' : 'responses'}.`);
  return { code: 0 };
}
