import { type CommandLine, modelsCachePath, tiersInCatalog } from '@codex-fleet/codex';
import { messageOf, readIfPresent, type Run, type RunTier, tierOf } from '@codex-fleet/host';
import { tomlFaultOf } from '@codex-fleet/util/toml';
import { resolve } from 'node:path';
import type { Codex } from '../codex/inspect-codex';
import type { Context } from '../runtime/context';

/** Codex itself tells of a config that cannot be read, so here that only leaves the question open. */
export function readRunSetting<Answer>(
  context: Context,
  line: CommandLine,
  ask: (run: Run) => Answer,
): Answer | undefined {
  const { codexHome, env, fleet, terminal } = context;
  try {
    const profile = line.takesAProfile ? fleet.documents.config.profile() : undefined;
    return ask({ line, codexHome, env, cwd: '.', profile, codexVersion: context.codexVersion() });
  } catch (error) {
    terminal.debug(`The run's settings are not known: ${tomlFaultOf(error)?.reason ?? messageOf(error)}`);
    return undefined;
  }
}

export function serviceTierOf(context: Context, codex: Codex, line: CommandLine): RunTier {
  const catalog = () => ({
    ...context.codexes.inspector.tiersOf(codex.path),
    ...tiersInCatalog(readIfPresent(modelsCachePath(context.codexHome))?.toString() ?? ''),
  });
  return readRunSetting(context, line, (run) => tierOf(run, catalog)) ?? { serviceTier: undefined };
}

export const workingFolderOf = (line: CommandLine): string => resolve(line.valuesOf('-C', '--cd').at(-1) ?? '');
