import { codexLacks, type CommandLine } from '@codex-fleet/codex';
import { messageOf, type Run, RunConfig } from '@codex-fleet/host';
import { textOf } from '@codex-fleet/util/json';
import { tomlFaultOf } from '@codex-fleet/util/toml';
import { resolve } from 'node:path';
import type { Context } from '../runtime/context';

/** Codex itself tells of a config that cannot be read, so here that only leaves the question open. */
export function readRunSetting<Answer>(
  context: Context,
  line: CommandLine,
  ask: (run: Run) => Answer,
): Answer | undefined {
  const { codexHome, env, fleet, codexes, terminal } = context;
  try {
    const profile = line.takesAProfile ? fleet.documents.config.profile() : undefined;
    const hasProfileTables = codexLacks(codexes.best(fleet.status)?.version, 'profileFiles');
    return ask({ line, codexHome, env, cwd: '.', profile, hasProfileTables });
  } catch (error) {
    terminal.debug(`The run's settings are not known: ${tomlFaultOf(error)?.reason ?? messageOf(error)}`);
    return undefined;
  }
}

export function serviceTierOf(context: Context, line: CommandLine): string | undefined {
  const tier = readRunSetting(context, line, (run) => textOf(new RunConfig(run).withProject('service_tier')));
  // As Codex names it in a request, and in a newer rollout.
  return tier === 'fast' ? 'priority' : tier;
}

export const workingFolderOf = (line: CommandLine): string => resolve(line.valuesOf('-C', '--cd').at(-1) ?? '');
