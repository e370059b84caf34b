import { runCodex } from '../codex/run-codex';
import type { Context } from '../runtime/context';
import type { Ending } from '../process/exit-status';

/** For Codex's help and version, which need no fleet and are not worth an install. */
export async function askCodex({ codexes, fleet, env, terminal }: Context, args: string[]): Promise<Ending> {
  const codex = codexes.best(fleet.standing);
  if (codex) return runCodex(codex, args, env);
  terminal.error(
    env.CDX_CODEX_BIN
      ? `CDX_CODEX_BIN is ${env.CDX_CODEX_BIN}, which is not a program.`
      : 'There is no Codex here yet. cdx sync installs it.',
  );
  return { code: 127 };
}
