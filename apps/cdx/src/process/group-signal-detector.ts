import { type ChildProcess, spawn } from 'node:child_process';
import { elapsedMs } from './elapsed';

const WAIT_MS = 150;
/** A command that is over sooner is spared the process, and none is yet listening for signals. */
const START_AFTER_MS = 10;
const QUIT_CODE = 131;

/**
 * A signal sent to the whole process group, as Ctrl-C is, reaches Codex by itself, and a copy would count twice.
 * Node cannot tell how a signal was sent, but an idle shell in the same group dies of just those.
 */
export class GroupSignalDetector {
  private shell?: ChildProcess;
  private readonly startTimer = setTimeout(() => (this.shell = this.startShell()), START_AFTER_MS);
  private readonly seenAt = new Map<NodeJS.Signals, number>();

  /** Calls `relay` unless the signal that has just arrived also reached the idle shell. */
  unlessSeen(signal: NodeJS.Signals, relay: () => void): void {
    const earliest = elapsedMs() - WAIT_MS;
    setTimeout(() => {
      if ((this.seenAt.get(signal) ?? -Infinity) < earliest) relay();
    }, WAIT_MS);
  }

  stop(): void {
    clearTimeout(this.startTimer);
    this.shell?.removeAllListeners('exit').stdin?.destroy();
  }

  // It waits on a pipe, so it also ends if cdx is killed. Dying of SIGQUIT would dump core.
  private startShell(): ChildProcess {
    return spawn('/bin/sh', ['-c', `trap "exit ${QUIT_CODE}" QUIT; read -r _`], { stdio: ['pipe', 'ignore', 'ignore'] })
      .on('error', () => undefined)
      .on('exit', (code, diedOf) => {
        const signal = code === QUIT_CODE ? 'SIGQUIT' : diedOf;
        if (!signal) return;
        this.seenAt.set(signal, elapsedMs());
        this.shell = this.startShell();
      });
  }
}
