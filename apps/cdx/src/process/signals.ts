import { exitWith } from './exit-status';

/** The signals that cdx takes over, and passes on while Codex runs. */
export const RELAYED_SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP', 'SIGUSR1', 'SIGUSR2'];

/** No signal short of SIGKILL ends this process while `work` runs. */
export async function ignoringSignals<Result>(work: () => Promise<Result>): Promise<Result> {
  const ignore = () => undefined;
  for (const signal of RELAYED_SIGNALS) process.on(signal, ignore);
  try {
    return await work();
  } finally {
    for (const signal of RELAYED_SIGNALS) process.off(signal, ignore);
  }
}

/** Until the returned function is called, a signal still ends this process, but only after `cleanUp`. */
export function cleaningUpOnSignals(cleanUp: () => void): () => void {
  const release = () => {
    for (const signal of RELAYED_SIGNALS) process.off(signal, end);
  };
  const end = (signal: NodeJS.Signals) => {
    release();
    cleanUp();
    exitWith({ signal });
  };
  for (const signal of RELAYED_SIGNALS) process.on(signal, end);
  return release;
}
