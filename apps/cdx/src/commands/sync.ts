import { attempt, CdxLocation } from '@codex-fleet/host';
import { LoginRenewer } from '../launch/login-renewer';
import { reportAfterRun, reportUsage } from '../launch/report-after-run';
import { syncWithFleet } from '../launch/sync-with-fleet';
import { passOnNotices, seeToService } from '../launch/with-service';
import { type ExitStatus, exitStatusFor } from '../process/exit-status';
import { cleaningUpOnSignals } from '../process/signals';
import type { Context } from '../runtime/context';
import { updateSelf } from '../runtime/self-update';

/** Syncs and reports without starting Codex, and without extending a time-limited host's access. */
export async function sync(context: Context, wrapperUpdate: 'asked' | 'forced'): Promise<ExitStatus> {
  const { codexes, codexHome, fleet, self, terminal } = context;
  await attempt(terminal.error, 'A gateway on this host may not find cdx', () =>
    new CdxLocation(codexHome).write(self),
  );
  const renewer = new LoginRenewer(context);
  const stopWatching = cleaningUpOnSignals(renewer.release);
  const { outcome, answer } = await syncWithFleet(context, 'background');
  renewer.release();
  stopWatching();
  // The fleet takes usage even from a host whose access has ended.
  if (outcome === 'denied' && !fleet.status.secure && !fleet.status.killSwitch) await reportUsage(context);
  if (!answer) return { code: 1 };
  await passOnNotices(context);
  await seeToService(context);

  if (fleet.documents.config.avoidsAuthJson())
    terminal.error(
      "Codex is set to keep its login in the keyring or in memory, so plain codex and IDEs will not see the fleet's. To let them, remove cli_auth_credentials_store from config.toml.",
    );
  const steps = [
    await reportAfterRun(context),
    await updateSelf(context, answer.versions.wrapper_sha256, wrapperUpdate),
    await codexes.update(fleet.status),
    await fleet.documents.config.adaptProfilesToCodex(),
    answer.login.state !== 'dead',
    !fleet.documents.hadTrouble,
  ];
  const wentWell = steps.every(Boolean);
  if (wentWell && answer.login.state !== 'missing') terminal.info('In sync with the fleet.');
  return exitStatusFor(wentWell);
}
