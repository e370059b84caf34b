import { type ExitStatus, exitStatusFor } from '../process/exit-status';
import { print, stripControlCharacters } from '../process/terminal';
import type { Context } from '../runtime/context';
import { installService, removeService } from '../service/set-up';
import { serviceStatusOf } from '../service/status';
import { UsageError } from './command';

function printStatus(context: Context, asJson: boolean): ExitStatus {
  const status = serviceStatusOf(context);
  if (asJson) print(JSON.stringify(status, null, 2));
  else
    for (const line of [status.message, status.remedy ?? `Its log is ${status.log}.`])
      print(stripControlCharacters(line));
  return exitStatusFor(status.ok);
}

async function remove(context: Context): Promise<ExitStatus> {
  const { fleet, terminal } = context;
  if (!(await removeService(context))) throw new Error('The service is removed, but its process has not ended yet');
  // Otherwise the console shows it as offline, which is all that is lost.
  await fleet.client.announceNoService().catch(() => undefined);
  terminal.error('The service is removed. From now on only cdx renews the login here.');
  return { code: 0 };
}

export async function service(context: Context, args: string[]): Promise<ExitStatus> {
  switch (args.join(' ')) {
    case 'run':
      return (await import('../service/run')).runService(context);
    case 'install':
      return exitStatusFor(await installService(context));
    case 'status':
    case 'status --json':
      return printStatus(context, args.length > 1);
    case 'remove':
      return remove(context);
    default:
      throw new UsageError('Usage: cdx service install|status [--json]|remove|run');
  }
}
