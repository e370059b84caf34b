import type { CommandLine } from '@codex-fleet/codex';
import type { Codex } from '../codex/inspect-codex';
import type { Context } from '../runtime/context';

/** The user's arguments, after the fleet's, so that the user's win. */
export function codexArguments({ env, fleet, codexes }: Context, codex: Codex, line: CommandLine): string[] {
  const { status, documents } = fleet;
  const choosesProfile = line.has('-p', '--profile');
  const settings = {
    // These would win over a profile that the user chose.
    ...(!choosesProfile && {
      model: env.CODEX_HOST_MODEL || status.model,
      model_reasoning_effort: env.CODEX_HOST_REASONING_EFFORT || status.effort,
    }),
    cli_auth_credentials_store: documents.config.avoidsAuthJson() ? 'file' : null,
    // Codex would offer to update a global install, which is not the one that cdx runs.
    check_for_update_on_startup: codex.folder && line.isInteractive ? false : null,
  };
  const profile = line.takesAProfile && !choosesProfile && documents.config.profile();
  // The daemon would outlive this run, with its version of Codex, its environment and, though auth.json is gone, its token.
  const avoidsDaemon =
    line.isInteractive && !line.has('--no-daemon', '--remote') && codexes.inspector.hasNoDaemonFlag(codex.path);
  return [
    ...Object.entries(settings).flatMap(([key, value]) =>
      value === null ? [] : ['-c', `${key}=${JSON.stringify(value)}`],
    ),
    ...(profile ? ['--profile', profile] : []),
    ...line.args.toSpliced(line.commandEnd, 0, ...(avoidsDaemon ? ['--no-daemon'] : [])),
  ];
}
