import { spawn } from 'node:child_process';
import { constants } from 'node:os';
import { GroupWitness } from './group-witness';
import type { Codex } from './inspect-codex';
import { searchPathOf } from './installed-codexes';

export type Ending = { code: number } | { signal: NodeJS.Signals };

export const endingFor = (wentWell: boolean): Ending => ({ code: wentWell ? 0 : 1 });

const RELAYED: NodeJS.Signals[] = ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP', 'SIGUSR1', 'SIGUSR2'];
// The others would dump this process's memory, with the key in it, or are ones that Node ignores.
const REPEATABLE: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGKILL'];

/** No signal short of SIGKILL ends this process while `work` runs. */
export async function outlivingSignals<Result>(work: () => Promise<Result>): Promise<Result> {
  const ignore = () => undefined;
  for (const signal of RELAYED) process.on(signal, ignore);
  try {
    return await work();
  } finally {
    for (const signal of RELAYED) process.off(signal, ignore);
  }
}

/** Until the returned function is called, a signal still ends this process, but only after `cleanUp`. */
export function cleaningUpOnSignals(cleanUp: () => void): () => void {
  const release = () => {
    for (const signal of RELAYED) process.off(signal, end);
  };
  const end = (signal: NodeJS.Signals) => {
    release();
    cleanUp();
    endLike({ signal });
  };
  for (const signal of RELAYED) process.on(signal, end);
  return release;
}

/** Runs Codex on this process's own terminal and streams, and passes on the signals that it would otherwise miss. */
export function runCodex({ path, folder }: Codex, args: string[], env: NodeJS.ProcessEnv): Promise<Ending> {
  const child = spawn(path, args, { stdio: 'inherit', env: folder ? { ...env, PATH: searchPathOf(env) } : env });
  const witness = new GroupWitness();
  const relay = (signal: NodeJS.Signals) => witness.unlessSeen(signal, () => child.kill(signal));
  for (const signal of RELAYED) process.on(signal, relay);

  return new Promise<Ending>((resolve, reject) => {
    child.on('error', reject).on('exit', (code, signal) => resolve(signal ? { signal } : { code: code ?? 1 }));
  }).finally(() => {
    for (const signal of RELAYED) process.off(signal, relay);
    witness.dismiss();
  });
}

/** Ends as Codex ended. A shell leaves a loop only if the command really died of the signal. */
export function endLike(ending: Ending): never {
  if ('code' in ending) process.exit(ending.code);
  if (REPEATABLE.includes(ending.signal)) process.kill(process.pid, ending.signal);
  process.exit(128 + constants.signals[ending.signal]);
}
