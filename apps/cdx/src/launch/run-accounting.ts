import { CODEX_SINCE, codexLacks, type CommandLine, HOOK_FILE_VARIABLE, usageHookArguments } from '@codex-fleet/codex';
import { EphemeralLog, messageOf, modelOf, RunLog, tierSentWith } from '@codex-fleet/host';
import type { Codex } from '../codex/inspect-codex';
import type { Context } from '../runtime/context';
import { readRunSetting, serviceTierOf, workingFolderOf } from './run-settings';

const NOT_COUNTED =
  "This --ephemeral run was not counted, because Codex reported no usage to cdx. Check that Codex's hooks are turned on.";

export interface Accounting {
  /** To go before Codex's other arguments, and into its environment. */
  args: string[];
  env: NodeJS.ProcessEnv;
  /** Call it when Codex has ended. */
  end(hasFailed: boolean): void;
}

const NONE: Accounting = { args: [], env: {}, end: () => undefined };

function arrangeEphemeral(context: Context, codex: Codex, line: CommandLine): Accounting {
  const { codexHome, terminal } = context;
  if (codexLacks(codex.version, 'usageHook')) {
    terminal.error(
      `This --ephemeral run will not be counted, because Codex ${String(codex.version)} cannot report its usage to cdx. Leave out --ephemeral, or use Codex ${CODEX_SINCE.usageHook} or later.`,
    );
    return NONE;
  }
  const tier = serviceTierOf(context, codex, line);
  const log = new EphemeralLog(codexHome, tierSentWith(tier, tier.offeredBy && readRunSetting(context, line, modelOf)));
  const end = (hasFailed: boolean) => {
    if (log.isEmpty()) terminal.error(hasFailed ? `${NOT_COUNTED} It may have spent nothing.` : NOT_COUNTED);
  };
  return { args: usageHookArguments(), env: { [HOOK_FILE_VARIABLE]: log.path }, end };
}

function arrange(context: Context, codex: Codex, line: CommandLine): Accounting {
  if (line.has('--ephemeral')) return arrangeEphemeral(context, codex, line);
  const tier = serviceTierOf(context, codex, line);
  // A run with no tier is noted too, so that its responses are not taken for another's.
  if (tier.serviceTier === undefined && !codexLacks(codex.version, 'tierInRollout')) return NONE;
  return { ...NONE, end: new RunLog(context.codexHome).begin({ cwd: workingFolderOf(line), ...tier }) };
}

/** Makes up for what Codex will leave out of its rollouts in this run. It never throws, and nor does `end`. */
export function accountFor(context: Context, codex: Codex, line: CommandLine): Accounting {
  const orNone = <Result>(work: () => Result): Result | undefined => {
    try {
      return work();
    } catch (error) {
      context.terminal.error(`This run's usage may be priced wrongly, or go uncounted: ${messageOf(error)}.`);
      return undefined;
    }
  };
  const accounting = (line.mayCallAModel && orNone(() => arrange(context, codex, line))) || NONE;
  return { ...accounting, end: (hasFailed) => orNone(() => accounting.end(hasFailed)) };
}
