import { sendUsage } from '../launch/report-after-run';
import type { ExitStatus } from '../process/exit-status';
import type { Context } from '../runtime/context';

export async function usage(context: Context, backfill: boolean): Promise<ExitStatus> {
  const { usage: reporter, terminal } = context;
  if (backfill) reporter.backfill();
  await terminal.progress('Reporting usage', () => sendUsage(context, false, true));
  terminal.info(`The fleet counted ${reporter.counted} new ${reporter.counted === 1 ? 'response' : 'responses'}.`);
  return { code: 0 };
}
