import { attempt, CdxLocation } from '@codex-fleet/host';
import type { Context } from '../context';
import { type Ending, endingFor } from '../ending';
import { checkIn } from '../launch/check-in';
import { LoginKeeper } from '../launch/login-keeper';
import { reportBack, reportUsage } from '../launch/report-back';
import { updateSelf } from '../self-update';
import { cleaningUpOnSignals } from '../signals';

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
