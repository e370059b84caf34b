import { configTomlPath, oldCodexWarning } from '@codex-fleet/codex';
import { messageOf, stateFolderOf, writePrivately } from '@codex-fleet/host';
import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Codex } from '../../codex/inspect-codex';
import { searchPathOf } from '../../codex/installed-codexes';
import { programsNamed } from '../../codex/programs';
import type { Context } from '../../runtime/context';
import { serviceStatusOf } from '../../service/status';
import { type Finding, note, ok, problem } from './finding';

const isReadableByAll = (path: string): boolean =>
  ((statSync(path, { throwIfNoEntry: false })?.mode ?? 0) & 0o004) !== 0;

function* aboutCdx({ self, env, codexHome }: Context): Generator<Finding> {
  yield ok(`cdx ${PACKAGE_VERSION} runs on Node ${process.versions.node}.`);
  if (isReadableByAll(self))
    yield problem(
      `Every user can read ${self}, which holds this host's key.`,
      'Run chmod 700 on it, or 750 to share it with its group.',
    );
  const [onPath] = programsNamed('cdx', env.PATH);
  if (!onPath || realpathSync(onPath) !== realpathSync(self))
    yield note(onPath ? `Typing cdx runs ${onPath}.` : 'cdx is not on PATH.', `Put ${dirname(self)} first on PATH.`);
  try {
    const probe = join(stateFolderOf(codexHome), `probe-${process.pid}`);
    writePrivately(probe, 'probe');
    rmSync(probe);
  } catch (error) {
    yield problem(
      `cdx cannot save its state (${messageOf(error)}).`,
      `Make ${stateFolderOf(codexHome)} a folder that you can write to.`,
    );
  }
}

function configFinding({ env, codexHome }: Context, codex: Codex): Finding {
  const options = { env: { ...env, PATH: searchPathOf(env) }, encoding: 'utf8', timeout: 20_000 } as const;
  const { status, stderr, error } = spawnSync(codex.path, ['features', 'list'], options);
  if (status === 0) return ok('Codex can load its config.');
  if (error) return problem(`Codex cannot be run (${messageOf(error)}).`, 'Install it again.');
  // A syntax error comes with the line itself, which may hold a key.
  const [cause = 'it gave no reason'] =
    /(?<=Caused by:\s+(?:\d+: )?)[^\s\d].*|(?<=^Error: ).*(?![^]*Caused by)/m.exec(stderr) ?? [];
  return problem(`Codex cannot load its config: ${cause}`, `Correct ${configTomlPath(codexHome)}.`);
}

function remedyForOldCodex({ env, fleet }: Context, update: string): string {
  if (env.CDX_CODEX_BIN) return 'Point CDX_CODEX_BIN at a newer Codex, or unset it.';
  return fleet.status.isPinned ? 'Ask an admin to pin a newer version of Codex, or to remove the pin.' : update;
}

function* aboutCodex(context: Context): Generator<Finding> {
  const { codexes, fleet, env } = context;
  const [codex, wanted] = [codexes.best(fleet.status), codexes.wanted(fleet.status)];
  const hasNpm = programsNamed('npm', searchPathOf(env)).length > 0;
  const update = hasNpm ? 'Run cdx --update.' : 'Install npm, and run cdx --update.';
  if (!codex) {
    yield env.CDX_CODEX_BIN
      ? problem('CDX_CODEX_BIN names no program.', 'Correct it, or unset it.')
      : problem('Codex is not installed here.', update);
    return;
  }
  yield ok(`Codex ${codex.version ?? 'of an unknown version'} is at ${codex.path}.`);
  const warning = oldCodexWarning(codex.version);
  if (warning) yield note(warning, remedyForOldCodex(context, update));
  if (wanted && codexes.isAwaitingNpm(fleet.status))
    yield note(`npm does not have Codex ${wanted} yet.`, 'cdx installs it when npm does.');
  else if (wanted) yield (fleet.status.isPinned ? problem : note)(`The fleet wants Codex ${wanted}.`, update);
  yield configFinding(context, codex);
}

function* aboutTheHome({ codexHome, fleet }: Context): Generator<Finding> {
  const { path } = fleet.login;
  if (isReadableByAll(path)) yield problem(`Every user can read ${path}.`, 'Run chmod 600 on it.');
  if (fleet.login.isUnconfirmed() || fleet.login.inOutbox().length > 0)
    yield note('There is a login here that the fleet has not seen.', 'Run cdx sync.');
  if (fleet.documents.agents.fileName() === 'AGENTS.md' && existsSync(join(codexHome, 'AGENTS.override.md')))
    yield note(
      "AGENTS.override.md hides the fleet's AGENTS.md from Codex.",
      `Remove it from ${codexHome}, unless you mean that.`,
    );
  if (fleet.documents.config.avoidsAuthJson())
    yield note(
      "config.toml keeps logins outside auth.json, so plain codex and IDEs do not find the fleet's login.",
      'Remove cli_auth_credentials_store from it.',
    );
}

function* aboutTheService(context: Context): Generator<Finding> {
  if (context.settings.isEphemeral) return;
  const { state, message, remedy } = serviceStatusOf(context);
  yield remedy === null ? ok(message) : (state === 'not installed' ? note : problem)(message, remedy);
}

/** A check that cannot be made is itself a finding. */
export function hostFindings(context: Context): Finding[] {
  return [aboutCdx, aboutCodex, aboutTheHome, aboutTheService].flatMap((check) => {
    try {
      return [...check(context)];
    } catch (error) {
      return problem(`${messageOf(error)}.`, 'Check the owner and the permissions of that file.');
    }
  });
}
