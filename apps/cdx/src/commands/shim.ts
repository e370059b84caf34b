import { readIfPresent } from '@codex-fleet/host';
import { shellQuote } from '@codex-fleet/util/shell-quote';
import { chownSync, lstatSync, realpathSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { programsNamed } from '../codex/programs';
import type { ExitStatus } from '../process/exit-status';
import type { Context } from '../runtime/context';
import { UsageError } from './command';

const HEAD = '#!/bin/sh\n# Written by cdx shim on, and removed by cdx shim off.\n';
const MAX_BYTES = 16 * 1024;

const pathOf = ({ self }: Context): string => join(dirname(self), 'codex');

/** Undefined if there is none, or if another program has that name. */
export function shimOf(context: Context): string | undefined {
  const path = pathOf(context);
  const stats = lstatSync(path, { throwIfNoEntry: false });
  return stats?.isFile() && stats.size < MAX_BYTES && readIfPresent(path)?.toString().startsWith(HEAD)
    ? path
    : undefined;
}

function turnOn(context: Context): void {
  const { env, self, terminal } = context;
  const path = pathOf(context);
  if (!shimOf(context) && lstatSync(path, { throwIfNoEntry: false }))
    throw new Error(`${path} is another program, which cdx does not replace. Move it to another folder on PATH first`);
  const { mode, uid, gid } = statSync(self);
  // With `shell`, a prompt such as "status" is not taken for a command of cdx's.
  writeFileSync(path, `${HEAD}exec ${shellQuote(self)} shell "$@"\n`, { mode: mode & 0o777 });
  if (statSync(path).gid !== gid) chownSync(path, uid, gid);
  const [first] = programsNamed('codex', env.PATH);
  if (first && realpathSync(first) === realpathSync(path))
    terminal.error('From now on, codex starts cdx. A shell that is open may need: hash -r');
  else terminal.error(`Wrote ${path}, which starts cdx. For codex to mean that, put its folder first on PATH.`);
}

export function shim(context: Context, args: string[]): ExitStatus {
  if (args.join() === 'on') turnOn(context);
  else if (args.join() === 'off') {
    const path = shimOf(context);
    if (path) rmSync(path);
    context.terminal.error(path ? `Removed ${path}.` : 'There is no shim.');
  } else throw new UsageError('Usage: cdx shim on|off');
  return { code: 0 };
}
