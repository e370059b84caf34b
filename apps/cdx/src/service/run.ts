import { fileStampOf } from '@codex-fleet/host';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ExitStatus } from '../process/exit-status';
import { Context } from '../runtime/context';
import { ServiceChoice } from '../runtime/service-choice';
import type { Starter } from '../runtime/service-record';
import { STARTER_VARIABLE, startDetached } from '../runtime/start-service';
import { Claim } from './claim';
import { ServiceLog } from './log';
import { Service } from './service';

/** A service manager takes it for a failure, and starts cdx again. */
export const RESTART_CODE = 75;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const STARTERS: Starter[] = ['systemd', 'launchd', 'launch'];
const WAIT_FOR_OTHER_MS = 5000;

/** Node cannot replace its own program, so in the foreground the first process stays, to run each later one. */
async function runSuccessors({ self }: Context): Promise<ExitStatus> {
  for (;;) {
    const child = spawn(process.execPath, ['--', self, 'service', 'run'], {
      stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
    });
    const passOn = () => child.kill();
    for (const signal of SIGNALS) process.on(signal, passOn);
    const [code] = (await once(child, 'exit')) as [number | null];
    for (const signal of SIGNALS) process.off(signal, passOn);
    if (code !== RESTART_CODE) return { code: code ?? 1 };
  }
}

function contextFor(first: Context, starter: Starter): Context {
  for (const [name, value] of Object.entries(new ServiceChoice(first).read().variables ?? {}))
    process.env[name] ??= value;
  return new Context(first.settings, new ServiceLog(first.codexHome, starter === 'foreground'));
}

/** Runs the service until it is stopped. It exits with 0 unless it should be started again. */
export async function runService(first: Context): Promise<ExitStatus> {
  const selfStamp = fileStampOf(first.self);
  const starter = STARTERS.find((each) => each === first.env[STARTER_VARIABLE]) ?? 'foreground';
  const context = contextFor(first, starter);
  const { codexHome, terminal } = context;
  const choice = new ServiceChoice(context);
  if (choice.isRevoked()) {
    terminal.line("This host's key is revoked, so the service does not start. Enrol the host again.");
    return { code: 0 };
  }

  const claim = new Claim(codexHome);
  const service = new Service(context, starter, claim, selfStamp);
  for (let other; (other = await claim.take(service.record()));) {
    if (starter === 'launch' || starter === 'foreground') {
      first.terminal.error(`The service is running already for ${codexHome}, as process ${other.pid}.`);
      return { code: 1 };
    }
    await sleep(WAIT_FOR_OTHER_MS);
  }
  terminal.line(`Started cdx ${PACKAGE_VERSION} for ${codexHome}, as process ${process.pid}.`);
  // Nobody sees the standard error of one that a launch has started.
  process.on('uncaughtExceptionMonitor', (error) => terminal.line(`Crashed: ${String(error.stack)}`));
  const stopping = new Promise((resolve) => {
    for (const event of [...SIGNALS, 'disconnect']) process.on(event, resolve);
  });
  const ending = await service.run(stopping).finally(() => claim.release());

  if (ending === 'revoked') choice.noteRevoked();
  terminal.line(
    {
      revoked: 'Stopped for good.',
      stopped: 'Stopped.',
      updated: "cdx or this machine's name has changed, so the service restarts.",
    }[ending],
  );
  if (ending !== 'updated') return { code: 0 };
  if (starter === 'launch') startDetached(context);
  return starter === 'foreground' && !process.connected ? runSuccessors(context) : { code: RESTART_CODE };
}
