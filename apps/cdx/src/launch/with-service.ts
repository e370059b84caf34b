import { bearerTokenOf, hasExpired } from '@codex-fleet/codex';
import type { SyncResponse } from '@codex-fleet/contracts';
import { attempt, fileStampOf, flagOf, isRecent, StateFile } from '@codex-fleet/host';
import type { Context } from '../runtime/context';
import { ServiceChoice } from '../runtime/service-choice';
import { readinessOf, runningService } from '../runtime/service-record';
import { startDetached } from '../runtime/start-service';

const HINT_EVERY_MS = 7 * 24 * 60 * 60_000;

export const NO_SERVICE =
  'This host has no service, so plain codex, IDEs and the desktop app fail once the token here ends, and only cdx reports their usage.';

/** Starts the service where that falls to a launch, or says now and then how to add it. */
export async function seeToService(context: Context): Promise<void> {
  const { codexHome, env, settings, terminal } = context;
  if (flagOf(env.CDX_SERVICE) === false || settings.isEphemeral || runningService(codexHome)) return;
  const choice = new ServiceChoice(context);
  const { starter, hintedAt } = choice.read();
  if (starter === 'launch' && !choice.isRevoked()) startDetached(context);
  if (starter === 'launch' || starter === 'none' || terminal.isSilent || isRecent(hintedAt, HINT_EVERY_MS)) return;
  const state = starter ? 'The service is installed, but does not run. To start it' : `${NO_SERVICE} To add it`;
  terminal.info(`${state}, run: cdx service install`);
  await attempt(terminal.debug.bind(terminal), 'That is said again', () => choice.change({ hintedAt: Date.now() }));
}

/** What the service has done to the user's files, or has failed to do, is said once, at the next launch. */
export async function passOnNotices({ codexHome, terminal }: Context): Promise<void> {
  const file = new StateFile(codexHome, 'service/notices');
  const { notices } = file.read();
  if (!Array.isArray(notices)) return;
  for (const notice of notices) terminal.error(String(notice));
  await attempt(terminal.error, 'That is said again', () => file.write({}));
}

/** The fleet's answer as the service has it, if a sync would neither change a file nor have anything to say. */
export function answerFromService(context: Context, needsLogin: () => boolean): SyncResponse | undefined {
  const { fleet } = context;
  const ready = readinessOf(context);
  if (ready?.loginStamp !== fileStampOf(fleet.login.path)) return undefined;
  if (JSON.stringify(ready.documents) !== JSON.stringify(fleet.documents.localHashes())) return undefined;
  const { login, server_time } = ready.answer;
  const { auth } = fleet.login.read();
  const isGood = !login.message && auth && bearerTokenOf(auth) && !hasExpired(auth, Date.parse(server_time) + 60_000);
  return isGood || !needsLogin() ? ready.answer : undefined;
}
