import { runCodex } from '../codex/run-codex';
import type { ExitStatus } from '../process/exit-status';
import type { Context } from '../runtime/context';

/** For Codex's help and version, which need no fleet and are not worth an install. */
export async function printCodexHelp({ codexes, fleet, env, terminal }: Context, args: string[]): Promise<ExitStatus> {
  const codex = codexes.best(fleet.status);
  if (codex) return runCodex(codex, args, env);
  terminal.error(
    env.CDX_CODEX_BIN
      ? `CDX_CODEX_BIN is ${env.CDX_CODEX_BIN}, which is not a program.`
      : 'There is no Codex here yet. cdx sync installs it.',
  );
  return { code: 127 };
}
