import { attempt, CdxLocation } from '@codex-fleet/host';
import type { Context } from '../runtime/context';
import { type Ending, endingFor } from '../process/exit-status';
import { checkIn } from '../launch/sync-with-fleet';
import { LoginKeeper } from '../launch/login-renewer';
import { reportBack, reportUsage } from '../launch/report-after-run';
import { updateSelf } from '../runtime/self-update';
import { cleaningUpOnSignals } from '../process/signals';

/** Syncs and reports without starting Codex, and without holding an insecure host's window open. */
export async function sync(context: Context, wrapperUpdate: 'asked' | 'forced'): Promise<Ending> {
  const { codexes, codexHome, fleet, self, terminal } = context;
  await attempt(terminal.error, 'A gateway may not find cdx', () => new CdxLocation(codexHome).write(self));
  const keeper = new LoginKeeper(context);
  const stopWatching = cleaningUpOnSignals(keeper.release);
  const { outcome, answer } = await checkIn(context, 'background');
  keeper.release();
  stopWatching();
  // The fleet takes usage even from a host whose window is closed.
  if (outcome === 'denied' && !fleet.standing.secure && !fleet.standing.killSwitch) await reportUsage(context);
  if (!answer) return { code: 1 };

  const steps = [
    await reportBack(context),
    await updateSelf(context, answer.versions.wrapper_sha256, wrapperUpdate),
    await codexes.update(fleet.standing),
    await fleet.documents.config.fitToCodex(),
    answer.login.state !== 'dead',
    !fleet.documents.hadTrouble,
  ];
  const wentWell = steps.every(Boolean);
  if (wentWell && answer.login.state !== 'missing') terminal.info('In sync with the fleet.');
  return endingFor(wentWell);
}
