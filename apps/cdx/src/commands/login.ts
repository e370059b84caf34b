import { authJsonPath, type CommandLine, configTomlPath, parseAuthJson, refreshTokenOf } from '@codex-fleet/codex';
import { readIfPresent, stateFolderOf, writePrivately } from '@codex-fleet/host';
import { accessSync, constants, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Codex } from '../codex/inspect-codex';
import { runCodex } from '../codex/run-codex';
import { requireCodex } from '../launch/require-codex';
import { syncWithFleet } from '../launch/sync-with-fleet';
import { type ExitStatus, exitStatusFor } from '../process/exit-status';
import { ignoringSignals } from '../process/signals';
import type { Context } from '../runtime/context';
import { IN_MEMORY } from '../runtime/secret-files';
import { runningService } from '../runtime/service-record';

/** In memory where the system has such a folder, so that the refresh token never reaches this host's disk. */
function makeTemporaryHome(codexHome: string): string {
  // The next run removes it if this one is killed.
  const prefix = `cdx-login-${process.pid}-`;
  try {
    accessSync(IN_MEMORY, constants.W_OK);
    return mkdtempSync(join(IN_MEMORY, prefix));
  } catch {
    mkdirSync(stateFolderOf(codexHome), { recursive: true, mode: 0o700 });
    return mkdtempSync(join(stateFolderOf(codexHome), prefix));
  }
}

/** Codex signs in within a home of its own, where it finds no earlier login to revoke. */
async function signIn({ codexHome, env, fleet, terminal }: Context, codex: Codex, args: string[]): Promise<ExitStatus> {
  const home = makeTemporaryHome(codexHome);
  try {
    writePrivately(configTomlPath(home), readIfPresent(configTomlPath(codexHome)) ?? '');
    const exitStatus = await runCodex(codex, ['-c', 'cli_auth_credentials_store="file"', ...args], {
      ...env,
      CODEX_HOME: home,
    });
    const auth = parseAuthJson(readIfPresent(authJsonPath(home)) ?? '');
    if (!auth) return 'code' in exitStatus ? { code: exitStatus.code || 1 } : exitStatus;
    const { offer, offer_reason = 'The fleet has had it before' } = await fleet.replaceLogin(auth);
    terminal.error(
      offer === 'taken' ? "This is now the fleet's login." : `The fleet did not take this login. ${offer_reason}.`,
    );
    return exitStatusFor(offer === 'taken');
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}

/** Replaces the fleet's login, for every host. */
export async function login(context: Context, line: CommandLine): Promise<ExitStatus> {
  const { fleet, terminal } = context;
  const { host, login: present } = await fleet.fetchStatus();
  if (!host.secure || host.join_key_id)
    throw new Error(
      `A ${host.secure ? 'host that came with a join key' : 'time-limited host'} cannot replace the fleet's login. Sign in from the console, or on a trusted host`,
    );
  if (present.state !== 'missing' && !line.has('--yes')) {
    const warning = "cdx login replaces the fleet's login, on every host.";
    if (!terminal.canAsk) throw new Error(`${warning} If you mean that, add --yes`);
    if (!terminal.confirm(`${warning} Go on?`)) return { code: 1 };
  }
  const codex = await requireCodex(context);
  if (!codex) return { code: 127 };

  const exitStatus = await ignoringSignals(() =>
    signIn(
      context,
      codex,
      line.args.filter((arg) => arg !== '--yes'),
    ),
  );
  if ('code' in exitStatus && exitStatus.code === 0) await syncWithFleet(context, 'background');
  return exitStatus;
}

/** Codex's own logout would revoke the login for every host, so it is never run. */
export async function logout(context: Context): Promise<ExitStatus> {
  const { fleet, terminal } = context;
  // A login that is the user's own, or newer than the fleet's, must be safe before the file goes.
  const { auth } = fleet.login.read();
  if (fleet.login.isUnconfirmed() || (auth && refreshTokenOf(auth))) await syncWithFleet(context, 'renewal');
  if (fleet.login.isUnconfirmed())
    throw new Error('The login here has not reached the fleet, so it stays. Run cdx sync first');
  fleet.login.removeFleetCopy();
  const isBrief = fleet.status.secure && runningService(context.codexHome);
  const until = isBrief ? 'only for a moment, unless you first run cdx service remove' : 'until the next run of cdx';
  terminal.info(`This host is signed out ${until}. The fleet is still signed in.`);
  return { code: 0 };
}
