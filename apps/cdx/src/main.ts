import { JOIN_KEY_VARIABLE, type WrapperSettings } from '@codex-fleet/contracts';
import { attempt } from '@codex-fleet/host';
import { answerIfTakenForCodex } from './codex/inspect-codex';
import { searchPathOf } from './codex/installed-codexes';
import { programsNamed } from './codex/programs';
import { UsageError } from './commands/command';
import { dispatch } from './commands/dispatch';
import { explain } from './launch/remedies';
import { exitWith } from './process/exit-status';
import { Context } from './runtime/context';
import { rejoinIfRemoved } from './runtime/rejoin';
import { keepPrivate, removeStrayCopies } from './runtime/secret-files';

async function contextFor(settings: WrapperSettings): Promise<Context> {
  const joinKey = process.env[JOIN_KEY_VARIABLE]?.trim();
  // A job may have it set throughout, and Codex's commands have no business with it.
  Reflect.deleteProperty(process.env, JOIN_KEY_VARIABLE);
  const context = new Context(settings);
  const mayRejoin = joinKey && settings.isEphemeral && process.argv[2] !== '--uninstall';
  const rejoined = mayRejoin && (await rejoinIfRemoved(context, joinKey));
  return rejoined ? new Context(rejoined) : context;
}

/** The server appends the call to this, with one host's settings, when it serves the file. */
export async function main(settings: WrapperSettings, keepCompiled: () => void): Promise<never> {
  if (answerIfTakenForCodex()) return exitWith({ code: 0 });
  // As under cron. A Codex from npm lies beside that Node, and needs it to start.
  if (programsNamed('node', process.env.PATH).length === 0) process.env.PATH = searchPathOf(process.env);
  const context = await contextFor(settings);
  await attempt(context.terminal.error, "Other users may be able to read this host's key", () => keepPrivate(context));
  await attempt(context.terminal.error, 'A temporary file may still hold a token', () => removeStrayCopies(context));
  const exitStatus = await dispatch(context, process.argv.slice(2)).catch((error: unknown) => {
    context.terminal.error(explain(error));
    return { code: error instanceof UsageError ? 2 : 1 };
  });
  // Only now has V8 compiled all that a launch needs.
  if (context.hasLaunched) keepCompiled();
  return exitWith(exitStatus);
}
