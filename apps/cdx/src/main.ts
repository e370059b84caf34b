import { CommandLine, isCodexVersion } from '@codex-fleet/codex';
import type { WrapperSettings } from '@codex-fleet/contracts';
import { attempt, messageOf } from '@codex-fleet/host';
import { INSTALL_COMMAND } from './codex/codex-chooser';
import { printCodexHelp } from './commands/codex-help';
import { doctor } from './commands/doctor/doctor';
import { login, logout } from './commands/login';
import { status } from './commands/status';
import { sync } from './commands/sync';
import { uninstall } from './commands/uninstall';
import { usage } from './commands/usage';
import { flagsOf, UsageError } from './commands/usage-error';
import { launch } from './launch/launch';
import { type ExitStatus, exitWith } from './process/exit-status';
import { print } from './process/terminal';
import { Context } from './runtime/context';
import { keepPrivate } from './runtime/keep-private';
import { SELF_TEST_COMMAND } from './runtime/self-update';

const HELP = `
cdx passes its arguments to Codex. These, in first place, are its own:
  --execute PROMPT [ARGS]  Answer one prompt in a read-only sandbox
  shell, code [ARGS]       The same as cdx [ARGS]
  status [--json]          Show the login, the quota and this month's spending
  sync                     Sync, report usage and update, without starting Codex
  usage [--backfill]       Report usage now, with that from before enrolment if asked
  login [--yes], logout    Replace the fleet's login, or remove this host's copy
  --doctor                 Name each problem and its cure
  --update, -U             Update cdx and Codex now
  --uninstall [--yes] [--purge] [--force]
  --wrapper-version, -W
  --debug, --verbose       Say what cdx does, and then act on the other arguments`;

function passOn(context: Context, args: string[]): Promise<ExitStatus> {
  const line = new CommandLine(args);
  if (line.onlyPrintsHelp || line.command === 'help') return printCodexHelp(context, args);
  if (line.command === 'logout') return logout(context);
  if (line.command === 'login' && !args.some((arg) => arg === 'status' || arg === 'help')) return login(context, line);
  return launch(context, args);
}

async function run(context: Context, args: string[]): Promise<ExitStatus> {
  const [first = '', ...rest] = args;
  switch (first) {
    case '--debug':
    case '--verbose':
      context.terminal.isVerbose = true;
      return run(context, rest);
    case '--wrapper-version':
    case '-W':
      print(`cdx wrapper ${PACKAGE_VERSION}`);
      return { code: 0 };
    case '--help':
    case '-h':
      return printCodexHelp(context, args).finally(() => context.terminal.line(HELP));
    case '--execute': {
      const [prompt, ...options] = rest;
      if (!prompt) throw new UsageError('Usage: cdx --execute PROMPT [ARGS]');
      const sandbox = new CommandLine(options).has('-s', '--sandbox') ? [] : ['--sandbox', 'read-only'];
      return launch(context, ['exec', '--skip-git-repo-check', ...sandbox, ...options, '--', prompt]);
    }
    case 'shell':
    case 'code':
      return passOn(context, rest);
    case 'status':
      return status(context, flagsOf(first, rest, '--json').has('--json'));
    case 'usage':
      return usage(context, flagsOf(first, rest, '--backfill').has('--backfill'));
    case 'sync':
    case '--update':
    case '-U':
      flagsOf(first, rest);
      return sync(context, first === 'sync' ? 'asked' : 'forced');
    case '--doctor':
      flagsOf(first, rest);
      return doctor(context);
    case '--uninstall': {
      const flags = flagsOf(first, rest, '--yes', '--purge', '--force');
      return uninstall(context, { yes: flags.has('--yes'), purge: flags.has('--purge'), force: flags.has('--force') });
    }
    case INSTALL_COMMAND:
      if (!isCodexVersion(rest[0])) throw new UsageError(`Usage: cdx ${INSTALL_COMMAND} VERSION`);
      await context.codexes.install(rest[0]);
      return { code: 0 };
    case SELF_TEST_COMMAND:
      await context.fleet.client.describeWrapper();
      return { code: 0 };
    default:
      return passOn(context, args);
  }
}

/** The server appends the call to this, with one host's settings, when it bakes the file. */
export async function main(settings: WrapperSettings): Promise<never> {
  const context = new Context(settings);
  await attempt(context.terminal.error, 'Other users may be able to read its key', () => keepPrivate(context));
  const exitStatus = await run(context, process.argv.slice(2)).catch((error: unknown) => {
    context.terminal.error(`${messageOf(error)}.`);
    return { code: error instanceof UsageError ? 2 : 1 };
  });
  return exitWith(exitStatus);
}
