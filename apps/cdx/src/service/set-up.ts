import { attempt, messageOf } from '@codex-fleet/host';
import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { elapsedMs } from '../process/elapsed';
import type { Context } from '../runtime/context';
import { ServiceChoice } from '../runtime/service-choice';
import { logPathOf, runningService } from '../runtime/service-record';
import { serviceEnvironment, startDetached } from '../runtime/start-service';
import { stopService } from './claim';
import { type Manager, managerFor } from './managers';
import { crontabLine } from './unit-files';

const PRIVATE_VARIABLES = /^((https?|all|no)_proxy$|npm_config_)/i;
const CONNECT_WITHIN_MS = 10_000;
const PURPOSE = 'It keeps the login fresh and reports usage, also for plain codex and IDEs.';

function installWith(manager: Manager, { terminal }: Context): boolean {
  if (!manager.isAvailable()) return false;
  try {
    manager.install();
  } catch (error) {
    terminal.error(`${messageOf(error)}.`);
    manager.remove();
    return false;
  }
  terminal.error(`Installed the service as ${manager.description}. ${PURPOSE}`);
  const advice = manager.afterLogout();
  if (advice) terminal.error(advice);
  return true;
}

function startByHand(context: Context): void {
  const { self, terminal } = context;
  startDetached(context);
  terminal.error(`Started the service. ${PURPOSE}`);
  terminal.error(
    'No service manager is within reach, so each run of cdx starts it if need be. For boot, add this with crontab -e:',
  );
  // The launcher remembers its Node, and a long PATH would pass cron's limit on a line.
  const needed = Object.entries(serviceEnvironment(context, 'launch')).filter(
    ([name]) => !['PATH', 'HOME'].includes(name),
  );
  terminal.line(crontabLine({ program: self, env: Object.fromEntries(needed) }));
}

async function awaitFirstSync({ codexHome, terminal }: Context): Promise<boolean> {
  const deadline = elapsedMs() + CONNECT_WITHIN_MS;
  for (;;) {
    await sleep(50);
    const record = runningService(codexHome);
    if (record?.hasSynced) return true;
    if (!record?.problem && elapsedMs() < deadline) continue;
    const why = record
      ? `has not reached the fleet yet, and keeps trying: ${record.problem ?? 'no answer'}`
      : 'has not started';
    terminal.error(`The service ${why}. Its log is ${logPathOf(codexHome)}.`);
    return record !== undefined;
  }
}

/** Also takes up the present proxy variables. Resolves to whether the service runs. */
export async function installService(context: Context): Promise<boolean> {
  const { codexHome, env, settings } = context;
  if (settings.isEphemeral)
    throw new Error('An ephemeral host has no service, which would keep it in the fleet for good');
  const [choice, manager] = [new ServiceChoice(context), managerFor(context)];
  const variables = Object.fromEntries(Object.entries(env).filter(([name]) => PRIVATE_VARIABLES.test(name)));
  choice.change({ variables, revokedKey: undefined });
  if (runningService(codexHome)?.starter !== 'foreground') await stopService(codexHome);
  const isManaged = installWith(manager, context);
  choice.change({ starter: isManaged ? manager.starter : 'launch' });
  if (!isManaged) startByHand(context);
  return awaitFirstSync(context);
}

export const hasService = (context: Context): boolean =>
  existsSync(managerFor(context).path) || runningService(context.codexHome) !== undefined;

/** Resolves to whether it has stopped. */
export async function removeService(context: Context): Promise<boolean> {
  const { codexHome, terminal } = context;
  const manager = managerFor(context);
  if (existsSync(manager.path)) manager.remove();
  await attempt(terminal.error, 'A run of cdx may start the service again', () =>
    new ServiceChoice(context).change({ starter: 'none', variables: undefined }),
  );
  return stopService(codexHome);
}
