import { runCodex } from '../codex/run-codex';
import { whyNoCodex } from '../launch/require-codex';
import type { ExitStatus } from '../process/exit-status';
import { print } from '../process/terminal';
import type { Context } from '../runtime/context';
import { type Command, synopsisOf } from './command';

const INTRODUCTION = `cdx runs Codex with your fleet's login and settings, and reports its usage.

Usage: cdx [ARGS]     Start Codex with these arguments, as in: cdx exec "hello"
       cdx COMMAND    Run one of the commands below, which must come first`;

function columns(rows: [string, string][]): string {
  const width = Math.max(...rows.map(([name]) => name.length));
  return rows.map(([name, text]) => `  ${name.padEnd(width)}  ${text}`).join('\n');
}

/** For Codex's help and version, which need no fleet and are not worth an install. */
export async function printCodexHelp({ codexes, fleet, env, terminal }: Context, args: string[]): Promise<ExitStatus> {
  const codex = codexes.best(fleet.status);
  if (codex) return runCodex(codex, args, env);
  terminal.error(whyNoCodex(env));
  return { code: 127 };
}

export async function printHelp(context: Context, commands: Command[], args: string[]): Promise<ExitStatus> {
  const rows = commands
    .filter(({ isHidden }) => !isHidden)
    .map(({ names, summary }): [string, string] => [names.join(', '), summary]);
  print(`${INTRODUCTION}\n\n${columns(rows)}\n\nFor a command's flags, run: cdx COMMAND --help\n`);
  if (!context.codexes.best(context.fleet.status)) {
    print(whyNoCodex(context.env));
    return { code: 0 };
  }
  print("Codex's own help follows. Where it says codex, type cdx.\n");
  return printCodexHelp(context, args);
}

export function printCommandHelp(command: Command): ExitStatus {
  const { names, summary, details, flags } = command;
  print(
    `${summary}.\n\nUsage: ${names.map((name) => `cdx ${synopsisOf(command, name)}`).join('\n       ')}\n\n${details}`,
  );
  if (flags) print(`\n${columns(Object.entries(flags))}`);
  return { code: 0 };
}
