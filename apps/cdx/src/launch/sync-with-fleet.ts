import { hasExpired } from '@codex-fleet/codex';
import type { SyncPurpose, SyncResponse } from '@codex-fleet/contracts';
import { attempt, isDenial, isRevocation, messageOf, pauseAfter, waitingOutPauses } from '@codex-fleet/host';
import { setTimeout as sleep } from 'node:timers/promises';
import { elapsedMs } from '../process/elapsed';
import type { Context } from '../runtime/context';
import { keepOutOfGit } from '../runtime/secret-files';
import { EPHEMERAL_AND_GONE, explain, loginProblem } from './remedies';

/** Long enough for the lease of a server that died in mid-refresh to lapse. */
const REFRESH_WAIT_MS = 45_000;

/** `denied`: the fleet has shut this host out. `offline`: no verdict, so Codex may run on what is here. `busy`: the same, but the fleet is there. */
export type SyncResult =
  { outcome: 'synced'; answer: SyncResponse } | { outcome: 'denied' | 'offline' | 'busy'; answer?: undefined };

async function awaitRefresh({ fleet, terminal }: Context, first: SyncResponse): Promise<SyncResponse> {
  let { login } = first;
  const deadline = elapsedMs() + REFRESH_WAIT_MS;
  const isAwaited = () =>
    login.state === 'refreshing' &&
    hasExpired(fleet.login.read().auth ?? {}, Date.parse(first.server_time)) &&
    elapsedMs() < deadline;
  if (!isAwaited()) return first;
  await terminal.progress('Waiting for the fleet to refresh its login', async () => {
    while (isAwaited()) {
      await sleep(1000);
      ({ login } = await fleet.sync('renewal'));
    }
  });
  return { ...first, login };
}

/**
 * Syncs with the fleet, and tells the user of any trouble. It never throws.
 * `needsLogin` is asked again after the sync, which may bring a config with another provider.
 */
export async function syncWithFleet(
  context: Context,
  purpose: SyncPurpose,
  needsLogin = () => true,
): Promise<SyncResult> {
  const { fleet, terminal, settings, usage } = context;
  await attempt(terminal.error, "The fleet may not get this run's usage", () => usage.startCounting());
  await attempt(terminal.error, "Git may add this host's key or the login to a repository", () =>
    keepOutOfGit(context, purpose === 'background'),
  );
  if (context.network.skipTlsChecks) {
    const cause = settings.skipsTlsChecks
      ? 'An admin has turned the check off for this host'
      : 'CODEX_SYNC_ALLOW_INSECURE is set';
    terminal.info(`${cause}, so the fleet's certificate is not checked.`);
  }
  try {
    terminal.debug(`Syncing with ${settings.baseUrl}`);
    const needsNoLogin = !needsLogin();
    const sync = () => fleet.sync(purpose, { needsNoLogin });
    const first = await sync().catch((error: unknown) => {
      if (needsNoLogin || pauseAfter(error) === undefined || fleet.hasUsableLogin()) throw error;
      return waitingOutPauses(sync, { during: terminal.progress.bind(terminal) });
    });
    const isLoginUsed = needsLogin();
    const answer = isLoginUsed ? await awaitRefresh(context, first) : first;
    const { login, host } = answer;
    context.applySilentMode();
    terminal.debug(`The login is ${login.status} and ${login.state}, and this host is ${host.credential_mode}`);
    if (!isLoginUsed) return { outcome: 'synced', answer };
    const problem = loginProblem(login, host.secure && !host.join_key_id);
    if (problem) terminal.error(problem);
    else if (login.message) terminal.info(login.message);
    return { outcome: 'synced', answer };
  } catch (error) {
    if (isDenial(error)) {
      const why = settings.isEphemeral && isRevocation(error) ? EPHEMERAL_AND_GONE : explain(error);
      terminal.error(`The fleet at ${settings.baseUrl} refused ${settings.fqdn}: ${why}`);
      return { outcome: 'denied' };
    }
    terminal.error(`Not synced: ${messageOf(error)}.`);
    return { outcome: pauseAfter(error) === undefined ? 'offline' : 'busy' };
  }
}
