import type { CommandLine } from '@codex-fleet/codex';
import type { SyncResponse } from '@codex-fleet/contracts';
import { isOn, messageOf, type Payer, type RunCost, watchRunCost } from '@codex-fleet/host';
import { paintFor } from '../process/terminal';
import type { Context } from '../runtime/context';
import { workingFolderOf } from './run-settings';
import { lastLine } from './summary';
import { quotaFor } from './who-pays';

export type PrintLastLine = (answer: SyncResponse | undefined, hadCompany: boolean) => void;

/** Call it before Codex starts. The line comes from what is on this host, and costs no request. */
export function prepareLastLine(context: Context, line: CommandLine, payer: Payer): PrintLastLine {
  const { codexHome, env, terminal } = context;
  if (terminal.isSilent || isOn(env.CODEX_SKIP_MOTD) || payer === 'nobody') return () => undefined;
  const resumes = line.args.includes('resume');
  const cwd = resumes ? undefined : workingFolderOf(line);
  const costOfRun = watchRunCost(codexHome, { cwd, mayResume: resumes || !line.isBatch });
  const costOrNothing = (): RunCost | undefined => {
    try {
      return costOfRun();
    } catch (error) {
      terminal.debug(`The run's cost is not known: ${messageOf(error)}`);
      return undefined;
    }
  };
  return (answer, hadCompany) => {
    const bars = answer && payer === 'login' ? quotaFor(context, answer, line).bars : [];
    const { currency } = context.fleet.status;
    const text = lastLine({ cost: costOrNothing(), currency, hadCompany, bars }, paintFor(2));
    if (text) terminal.line(`cdx: ${text}`);
  };
}
