import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { isatty } from 'node:tty';

export type Ending = { code: number } | { signal: NodeJS.Signals };

const FROM_KEYBOARD: NodeJS.Signals[] = ['SIGINT', 'SIGQUIT'];
const RELAYED: NodeJS.Signals[] = [...FROM_KEYBOARD, 'SIGTERM', 'SIGHUP', 'SIGUSR1', 'SIGUSR2'];
// The others would dump this process's memory, with the key in it, or are ones that Node ignores.
const REPEATABLE: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGKILL'];

function isInTerminalForeground(): boolean {
  try {
    const stat = readFileSync('/proc/self/stat', 'utf8');
    const [, , group, , , foregroundGroup] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return group === foregroundGroup;
  } catch {
    return [0, 1, 2].some(isatty);
  }
}

/** Runs Codex on this process's own terminal and streams, and outlives it whatever signal comes. */
export function runCodex(codex: string, args: string[]): Promise<Ending> {
  const relay = (signal: NodeJS.Signals) => {
    // The terminal sends Ctrl-C to Codex itself, and a copy would count as a second press.
    if (!FROM_KEYBOARD.includes(signal) || !isInTerminalForeground()) child.kill(signal);
  };
  for (const signal of RELAYED) process.on(signal, relay);
  const child = spawn(codex, args, { stdio: 'inherit' });

  return new Promise<Ending>((resolve, reject) => {
    child.on('error', reject).on('exit', (code, signal) => resolve(signal ? { signal } : { code: code ?? 1 }));
  }).finally(() => {
    for (const signal of RELAYED) process.off(signal, relay);
  });
}

/** Ends as Codex ended. A shell leaves a loop only if the command really died of the signal. */
export function endLike(ending: Ending): never {
  if ('code' in ending) process.exit(ending.code);
  if (REPEATABLE.includes(ending.signal)) process.kill(process.pid, ending.signal);
  process.exit(128 + constants.signals[ending.signal]);
}
