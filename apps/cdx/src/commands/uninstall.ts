import { attempt, backUp, FleetRefused, followLinks, stateFolderOf } from '@codex-fleet/host';
import { existsSync, realpathSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { explain } from '../launch/remedies';
import { reportAfterRun } from '../launch/report-after-run';
import { syncWithFleet } from '../launch/sync-with-fleet';
import { type ExitStatus, exitStatusFor } from '../process/exit-status';
import type { Context } from '../runtime/context';
import { stopKeepingOutOfGit } from '../runtime/secret-files';
import { hasService, removeService } from '../service/set-up';
import { shimOf } from './shim';

export interface UninstallOptions {
  yes: boolean;
  /** Also removes the user's own part of `CODEX_HOME`. */
  purge: boolean;
  /** Goes on although the fleet has not got all that this host has for it. */
  force: boolean;
}

function listOf(context: Context, purge: boolean): string[] {
  const { self, dataDir, codexHome, settings } = context;
  return [
    `${settings.fqdn} from the fleet, with its memories`,
    ...(hasService(context) ? ['the service'] : []),
    ...[shimOf(context) ?? []].flat(),
    self,
    ...(existsSync(dataDir) ? [`${dataDir}, with the Codex and Node that cdx installed`] : []),
    purge
      ? `${codexHome}, with all of your sessions, settings and saved logins`
      : `the fleet's login, settings, AGENTS.md, slash commands and skills from ${codexHome}. Your sessions stay, and what cdx replaced comes back.`,
  ];
}

/** Resolves to whether the fleet has all that this host had for it, and has let it go. */
async function leaveFleet(context: Context, force: boolean): Promise<boolean> {
  const { fleet, terminal, usage } = context;
  try {
    if (fleet.login.isUnconfirmed()) await syncWithFleet(context, 'renewal');
    // A host that the fleet has removed has nobody to report to, and this is how it finds out.
    await fleet.client.describeWrapper();
    await usage.report();
    await reportAfterRun(context);
    await fleet.client.deregister();
    return true;
  } catch (error) {
    if (error instanceof FleetRefused && error.status === 401) return true;
    terminal.error(explain(error));
    if (force) await fleet.client.deregister().catch(() => terminal.error('Remove this host in the console as well.'));
    return force;
  }
}

async function withdrawFromHome({ fleet, codexHome, terminal }: Context): Promise<void> {
  for (const { bytes } of fleet.login.inOutbox())
    terminal.error(`Your login is saved as ${backUp(fleet.login.path, bytes)}`);
  fleet.login.restoreOwn(fleet.login.removeFleetCopy());
  await fleet.documents.withdraw();
  rmSync(stateFolderOf(codexHome), { recursive: true, force: true });
}

export async function uninstall(context: Context, { yes, purge, force }: UninstallOptions): Promise<ExitStatus> {
  const { terminal, codexHome, dataDir, self } = context;
  const holdsTheHome =
    existsSync(codexHome) && `${realpathSync(homedir())}/`.startsWith(realpathSync(codexHome).replace(/\/?$/, '/'));
  if (purge && holdsTheHome) throw new Error(`CODEX_HOME is ${codexHome}, so --purge would remove your home folder`);

  terminal.error('This removes:');
  for (const item of listOf(context, purge)) terminal.error(`- ${item}`);
  if (!yes && terminal.canAsk && !terminal.confirm('Go on?')) return { code: 1 };
  if (!(await leaveFleet(context, force)))
    throw new Error(
      "Nothing is removed, because the fleet may not have all of this host's usage yet. To go on anyway, add --force",
    );

  const remove = (path: string) => () => rmSync(path, { recursive: true, force: true });
  const shim = shimOf(context);
  const steps = [
    () => removeService(context),
    ...(shim ? [remove(shim)] : []),
    () => stopKeepingOutOfGit(context),
    ...(purge ? [remove(followLinks(codexHome)), remove(codexHome)] : [() => withdrawFromHome(context)]),
    remove(dataDir),
    remove(realpathSync(self)),
    remove(self),
  ];
  let wentWell = true;
  for (const step of steps) wentWell = (await attempt(terminal.error, 'Remove that by hand', step)) && wentWell;
  if (wentWell) terminal.info('cdx is uninstalled.');
  return exitStatusFor(wentWell);
}
