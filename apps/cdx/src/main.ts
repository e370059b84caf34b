import type { WrapperSettings } from '@codex-fleet/contracts';
import { attempt } from '@codex-fleet/host';
import { UsageError } from './commands/command';
import { dispatch } from './commands/dispatch';
import { explain } from './launch/remedies';
import { exitWith } from './process/exit-status';
import { Context } from './runtime/context';
import { keepPrivate } from './runtime/keep-private';

/** The server appends the call to this, with one host's settings, when it serves the file. */
export async function main(settings: WrapperSettings): Promise<never> {
  const context = new Context(settings);
  await attempt(context.terminal.error, "Other users may be able to read this host's key", () => keepPrivate(context));
  const exitStatus = await dispatch(context, process.argv.slice(2)).catch((error: unknown) => {
    context.terminal.error(explain(error));
    return { code: error instanceof UsageError ? 2 : 1 };
  });
  return exitWith(exitStatus);
}
