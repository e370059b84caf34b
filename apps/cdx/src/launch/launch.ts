import { CommandLine, oldCodexWarning } from '@codex-fleet/codex';
import type { SyncResponse } from '@codex-fleet/contracts';
import { messageOf, offlineRefusalOf, type Payer } from '@codex-fleet/host';
import type { Codex } from '../codex/inspect-codex';
import { runMarkersOf } from '../codex/installed-codexes';
import { runCodex } from '../codex/run-codex';
import { elapsedMs } from '../process/elapsed';
import type { ExitStatus } from '../process/exit-status';
import { cleaningUpOnSignals, ignoringSignals } from '../process/signals';
import { paintFor } from '../process/terminal';
import type { Context } from '../runtime/context';
import { updateSelf } from '../runtime/self-update';
import { readinessOf } from '../runtime/service-record';
import { codexArguments } from './codex-arguments';
import { reportThroughout } from './ephemeral-run';
import { prepareLastLine } from './last-line';
import { LoginRenewer } from './login-renewer';
import { reportAfterRun } from './report-after-run';
import { requireCodex } from './require-codex';
import { accountFor } from './run-accounting';
import { quotaLines } from './summary';
import { type SyncResult, syncWithFleet } from './sync-with-fleet';
import { quotaFor, whoPays } from './who-pays';
import { answerFromService, passOnNotices, seeToService } from './with-service';

/** After a longer run, nobody notices the time that a look at every rollout takes. */
const BRIEF_RUN_MS = 2000;
/** After a shorter run, a fleet that was out of reach is not worth another wait. */
const WORTH_RETRYING_MS = 60_000;

/** Whether the quota lets Codex start with these arguments. */
function passesQuota(context: Context, answer: SyncResponse, args: string[]): boolean {
  const { terminal } = context;
  const { bars, message, remedy } = quotaFor(context, answer, new CommandLine(args));
  if (!remedy) {
    if (message) terminal.info(message);
    return true;
  }
  if (!terminal.isSilent) for (const text of quotaLines(bars, answer.chatgpt_usage, paintFor(2))) terminal.line(text);
  terminal.error(`${String(message)} ${remedy}`);
  return false;
}

function passesOfflineRule({ fleet, terminal }: Context, needsLogin: boolean): boolean {
  const reason = offlineRefusalOf(fleet.login.read().auth, fleet.status, Date.now(), needsLogin);
  if (reason)
    terminal.error(
      `Codex cannot start without the fleet, because ${reason}. Try again when the fleet answers, or run cdx --doctor.`,
    );
  return !reason;
}

interface LaunchPlan {
  codex: Codex;
  args: string[];
  answer: SyncResponse | undefined;
  /** `service`: the answer is the one that the service holds. */
  outcome: SyncResult['outcome'] | 'service';
  payer: Payer;
}

async function getAnswer(context: Context, line: CommandLine, needsLogin: () => boolean) {
  await passOnNotices(context);
  const answer = answerFromService(context, needsLogin);
  if (answer) {
    context.terminal.debug('The service is linked, so there is nothing to sync');
    return { outcome: 'service', answer } as const;
  }
  const result = await syncWithFleet(context, line.mayCallAModel ? 'launch' : 'background', needsLogin);
  if (result.outcome !== 'denied' || !context.fleet.status.secure) await seeToService(context);
  return result;
}

async function prepareLaunch(context: Context, line: CommandLine): Promise<LaunchPlan | ExitStatus> {
  const { terminal } = context;
  const needsLogin = () => whoPays(context, line) === 'login';
  const { outcome, answer } = await getAnswer(context, line, needsLogin);
  if (outcome === 'denied') return { code: 1 };
  if (line.mayCallAModel && !answer && !passesOfflineRule(context, needsLogin())) return { code: 1 };
  const codex = await requireCodex(context);
  if (!codex) return { code: 127 };
  // Only now, because it depends on the version of Codex.
  const payer = whoPays(context, line);
  const args = codexArguments(context, codex, line);
  if (payer === 'key') terminal.info("CODEX_API_KEY is set, so that key pays for this run, and not the fleet's login.");
  if (payer === 'token')
    terminal.info("CODEX_ACCESS_TOKEN is set, so that token's account pays for this run, and not the fleet's login.");
  if (answer && payer === 'login' && !passesQuota(context, answer, args)) return { code: 1 };
  const oldCodex = payer !== 'nobody' && oldCodexWarning(codex.version);
  if (oldCodex) terminal.info(oldCodex);
  return { codex, args, answer, outcome, payer };
}

/** Syncs, applies the fleet's policy, runs Codex, and reports what it spent. A linked service does the first and the last. */
export async function launch(context: Context, userArgs: string[]): Promise<ExitStatus> {
  const { terminal, env } = context;
  const line = new CommandLine(userArgs);
  const renewer = new LoginRenewer(context);
  const stopWatching = cleaningUpOnSignals(renewer.release);
  const plan = await prepareLaunch(context, line).catch((error: unknown): ExitStatus => {
    terminal.error(`${messageOf(error)}.`);
    return { code: 1 };
  });
  if (!('codex' in plan)) {
    renewer.release();
    stopWatching();
    return plan;
  }

  const { codex, args, answer, outcome, payer } = plan;
  if (codex.folder) renewer.holdMarker(runMarkersOf(codex.folder));
  // Another payer's 401 says nothing about the fleet's token.
  if (payer === 'login' || payer === 'nobody') renewer.startRenewing(answer?.login.renew_in_seconds);
  context.hasLaunched = true;
  terminal.debug(`Starting ${codex.path}`);
  const accounting = accountFor(context, codex, new CommandLine(args));
  const deliverUsage = context.settings.isEphemeral && reportThroughout(context);
  const printLastLine = prepareLastLine(context, new CommandLine(args), payer);
  const startedAt = elapsedMs();
  // A refreshed login may be the only one that still works, so an impatient Ctrl-C must not strand it here.
  const exitStatus = await ignoringSignals(async () => {
    stopWatching();
    const ended = await terminal
      .whileCodexRuns(() => runCodex(codex, [...accounting.args, ...args], { ...env, ...accounting.env }))
      .catch((error: unknown) => {
        terminal.error(`Cannot start Codex: ${messageOf(error)}.`);
        return { code: 126 };
      });
    const hasFailed = 'code' in ended && ended.code !== 0;
    accounting.end(hasFailed);
    printLastLine(readinessOf(context)?.answer ?? renewer.latestAnswer ?? answer, renewer.hadCompany());
    // Here, because CI cancels a job with several signals in a row.
    if (deliverUsage) await deliverUsage();
    await renewer.finish(hasFailed);
    return ended;
  });

  if (outcome === 'service' && readinessOf(context)) return exitStatus;
  const took = elapsedMs() - startedAt;
  if (!deliverUsage && (answer || outcome === 'busy' || took > WORTH_RETRYING_MS))
    await reportAfterRun(context, took < BRIEF_RUN_MS && !userArgs.includes('resume'));
  if (answer) await updateSelf(context, answer.versions.wrapper_sha256, 'routine');
  return exitStatus;
}
