import { type ChildProcess, spawn } from 'node:child_process';

const PATIENCE_MS = 150;

/**
 * A terminal sends Ctrl-C to the whole process group, Codex included, so a copy would count as a second press.
 * `kill` reaches only cdx. Node cannot tell who sent a signal, but an idle shell in the same group can bear witness.
 */
export class KeyboardWitness {
  private shell = this.summon();
  private seenAt = -Infinity;

  /** Calls `relay` unless the signal that has just arrived also reached the witness. */
  unlessSeen(relay: () => void): void {
    const arrivedAt = performance.now();
    setTimeout(() => {
      if (this.seenAt < arrivedAt - PATIENCE_MS) relay();
    }, PATIENCE_MS);
  }

  dismiss(): void {
    this.shell.removeAllListeners('exit').stdin?.destroy();
  }

  // It waits on a pipe, so it also ends if cdx is killed.
  private summon(): ChildProcess {
    return spawn('/bin/sh', ['-c', 'trap "exit 130" INT QUIT; read -r _'], { stdio: ['pipe', 'ignore', 'ignore'] })
      .on('error', () => undefined)
      .on('exit', (code, signal) => {
        if (code !== 130 && signal !== 'SIGINT' && signal !== 'SIGQUIT') return;
        this.seenAt = performance.now();
        this.shell = this.summon();
      });
  }
}
