import { CommandLine } from '@codex-fleet/codex';
import { launch } from '../launch/launch';
import type { ExitStatus } from '../process/exit-status';
import type { Context } from '../runtime/context';
import { checkFlags, type Command } from './command';
import { COMMANDS } from './command-table';
import { printCodexHelp, printCommandHelp, printHelp } from './help';

const HELP_FLAGS = ['--help', '-h'];

const commandNamed = (name = ''): Command | undefined => COMMANDS.find(({ names }) => names.includes(name));

function asksForHelp({ isPrefix }: Command, args: string[]): boolean {
  const end = isPrefix ? 1 : [...args, '--'].indexOf('--');
  return args.slice(0, end).some((arg) => HELP_FLAGS.includes(arg));
}

async function run(context: Context, command: Command, args: string[]): Promise<ExitStatus> {
  return command.run({
    context,
    args,
    dispatch: (others) => dispatch(context, others),
    passToCodex: (others) => passToCodex(context, others),
  });
}

/** Codex's own login and logout would revoke the fleet's login, so cdx's run in their place, after any options too. */
async function passToCodex(context: Context, args: string[]): Promise<ExitStatus> {
  const line = new CommandLine(args);
  const isHarmless = line.command === 'login' && args.some((arg) => arg === 'status' || arg === 'help');
  const own = isHarmless ? undefined : commandNamed(line.command);
  if (own && asksForHelp(own, args)) return printCommandHelp(own);
  if (line.onlyPrintsHelp || line.command === 'help') return printCodexHelp(context, args);
  return own ? run(context, own, args.toSpliced(line.commandEnd - 1, 1)) : launch(context, args);
}

/** `cdx NAME` is short for `cdx --profile NAME`, as it was in the older wrapper. */
const namesAProfile = ({ fleet }: Context, [first = '', ...rest]: string[]): boolean =>
  fleet.documents.config.hasProfile(first) && !new CommandLine(rest).has('-p', '--profile');

/** Acts on cdx's arguments. */
export async function dispatch(context: Context, args: string[]): Promise<ExitStatus> {
  const [first = '', ...rest] = args;
  if (HELP_FLAGS.includes(first) || (first === 'help' && rest.length === 0)) return printHelp(context, COMMANDS, args);
  const topic = first === 'help' && rest.length === 1 && commandNamed(rest[0]);
  if (topic) return printCommandHelp(topic);

  const command = commandNamed(first);
  if (new CommandLine([first]).command) return passToCodex(context, args);
  if (!command) return passToCodex(context, namesAProfile(context, args) ? ['--profile', ...args] : args);
  if (asksForHelp(command, rest)) return printCommandHelp(command);
  checkFlags(command, first, rest);
  return run(context, command, rest);
}
