import type { ExitStatus } from '../process/exit-status';
import type { Context } from '../runtime/context';

/** The command line is wrong. */
export class UsageError extends Error {}

export interface Invocation {
  context: Context;
  /** All the arguments but the command's name. */
  args: string[];
  /** Acts on other arguments, as if the user had typed them. */
  dispatch: (args: string[]) => Promise<ExitStatus>;
  /** The same, but only Codex's commands are known. */
  passToCodex: (args: string[]) => Promise<ExitStatus>;
}

/** One of cdx's own commands. Its help, the check of its flags and its dispatch all come from this. */
export interface Command {
  names: [string, ...string[]];
  /** As its usage line shows them. Without this, a command refuses every argument but its flags. */
  operands?: string;
  flags?: Record<string, string>;
  summary: string;
  /** Lines of at most 80 columns. */
  details: string;
  /** The arguments are another command line, so only a `--help` that comes first is about this command. */
  isPrefix?: true;
  /** For cdx's own use, and left out of the list. */
  isHidden?: true;
  run(invocation: Invocation): Promise<ExitStatus> | ExitStatus;
}

export const synopsisOf = ({ flags = {}, operands }: Command, name: string): string =>
  [name, ...Object.keys(flags).map((flag) => `[${flag}]`), ...(operands ? [operands] : [])].join(' ');

export function checkFlags(command: Command, name: string, args: string[]): void {
  const unknown =
    command.operands !== undefined ? undefined : args.find((arg) => !Object.hasOwn(command.flags ?? {}, arg));
  if (unknown !== undefined)
    throw new UsageError(`${JSON.stringify(unknown)} is not understood. Usage: cdx ${synopsisOf(command, name)}`);
}
