import { CommandLine } from '@codex-fleet/codex';
import { spawn } from 'node:child_process';
import type { ExitStatus } from '../process/exit-status';
import { GroupSignalDetector } from '../process/group-signal-detector';
import { RELAYED_SIGNALS } from '../process/signals';
import type { Codex } from './inspect-codex';
import { searchPathOf } from './installed-codexes';
import { behindLauncher } from './native-program';
import { callerMarkFor } from './programs';

/** Runs Codex on this process's own terminal and streams, and passes on the signals that it would otherwise miss. */
export function runCodex({ path, folder }: Codex, args: string[], env: NodeJS.ProcessEnv): Promise<ExitStatus> {
  const native = behindLauncher(path);
  const child = spawn(native?.path ?? path, new CommandLine(args).withOverridesGathered(), {
    stdio: 'inherit',
    env: { ...env, ...native?.env, ...(folder ? { PATH: searchPathOf(env) } : callerMarkFor(path, env)) },
  });
  const detector = new GroupSignalDetector();
  const relay = (signal: NodeJS.Signals) => detector.unlessSeen(signal, () => child.kill(signal));
  for (const signal of RELAYED_SIGNALS) process.on(signal, relay);

  return new Promise<ExitStatus>((resolve, reject) => {
    child.on('error', reject).on('exit', (code, signal) => resolve(signal ? { signal } : { code: code ?? 1 }));
  }).finally(() => {
    for (const signal of RELAYED_SIGNALS) process.off(signal, relay);
    detector.stop();
  });
}
