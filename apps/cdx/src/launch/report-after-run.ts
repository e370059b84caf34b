import { attempt, FleetRefused, isRecent, pauseAfter, StateFile, waitingOutPauses } from '@codex-fleet/host';
import { hostname, userInfo } from 'node:os';
import type { Context } from '../runtime/context';

const DAY_MS = 24 * 60 * 60 * 1000;
const WAIT_AGAIN_AFTER_MS = 10 * 60_000;

/** Tells the fleet who uses it here, at most once a day. Nothing depends on it, so only a full list is worth a word. */
async function reportUser({ codexHome, settings: { fqdn }, fleet, terminal }: Context): Promise<void> {
  try {
    const state = new StateFile(codexHome, 'user');
    const last = state.read();
    if (last.fqdn === fqdn && isRecent(last.reportedAt, DAY_MS)) return;
    await fleet.client.reportUser({ username: userInfo().username, hostname: hostname() }).catch((error: unknown) => {
      if (!(error instanceof FleetRefused && error.status === 413)) throw error;
      terminal.info(`The fleet does not list this user: ${error.message}`);
    });
    state.write({ fqdn, reportedAt: Date.now() });
  } catch {
    // Tried again on the next run.
  }
}

/** There may be no next time, as in a CI job, so a short pause is waited out. */
export async function sendUsage(
  { usage, terminal, codexHome }: Context,
  isQuick = false,
  isAsked = false,
): Promise<void> {
  const failedWait = new StateFile(codexHome, 'failed-wait');
  const report = () => usage.report(isQuick ? 'quick' : 'all');
  // While the fleet stays in trouble, not every run should end with a wait.
  if (!isAsked && isRecent(failedWait.read().at, WAIT_AGAIN_AFTER_MS)) return report();
  try {
    await waitingOutPauses(report, { during: terminal.progress.bind(terminal), progress: () => usage.acknowledged });
  } catch (error) {
    if (pauseAfter(error) !== undefined) failedWait.write({ at: Date.now() });
    throw error;
  }
}

export function reportUsage(context: Context, isQuick = false): Promise<boolean> {
  const { usage, terminal } = context;
  return attempt(terminal.error, 'Usage is kept here, and cdx reports it next time', async () => {
    await sendUsage(context, isQuick);
    terminal.debug(`Reported ${usage.counted} responses`);
  });
}

/** Resolves to whether the prompts were taken. */
export async function reportPromptsAndUser(context: Context): Promise<boolean> {
  const { fleet, terminal } = context;
  const arePromptsTaken = await attempt(terminal.error, 'cdx sends your slash commands next time', () =>
    fleet.documents.publisher.push(fleet.client),
  );
  await reportUser(context);
  return arePromptsTaken;
}

/** Sends what this host has that the fleet lacks. With nothing new it makes no request. Resolves to whether all was taken. */
export const reportAfterRun = async (context: Context, isQuick = false): Promise<boolean> =>
  (await reportUsage(context, isQuick)) && reportPromptsAndUser(context);
