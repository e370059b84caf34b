import { type Teardown, waitFor } from '@codex-fleet/testing';
import { type ChildProcessWithoutNullStreams, spawn, type SpawnOptionsWithoutStdio } from 'node:child_process';

export interface Finished {
  code: number | null;
  signal: NodeJS.Signals | null;
  stdout: string;
  stderr: string;
}

/** A child process whose output is collected. Never use spawnSync beside the fakes: they share this event loop. */
export class TestProcess {
  stdout = '';
  stderr = '';
  readonly child: ChildProcessWithoutNullStreams;
  readonly finished: Promise<Finished>;

  constructor(teardown: Teardown, command: string, args: string[], options: SpawnOptionsWithoutStdio) {
    // Its own session, so that it never shares the terminal that the tests run in.
    this.child = spawn(command, args, { ...options, detached: true });
    this.child.stdout.setEncoding('utf8').on('data', (text: string) => (this.stdout += text));
    this.child.stderr.setEncoding('utf8').on('data', (text: string) => (this.stderr += text));
    let running = true;
    this.finished = new Promise((resolve, reject) => {
      this.child.on('error', reject).on('close', (code, signal) => {
        running = false;
        resolve({ code, signal, stdout: this.stdout, stderr: this.stderr });
      });
    });
    teardown.add(async () => {
      if (running) await this.killAll();
    });
  }

  /** Waits for the pattern on either stream. */
  printed(pattern: RegExp): Promise<RegExpExecArray> {
    return waitFor(`${String(pattern)} in the output`, () => {
      const match = pattern.exec(this.stdout + this.stderr);
      if (!match && this.child.exitCode !== null && this.child.stderr.closed)
        throw new Error(`It ended early:\n${this.stderr}`);
      return match;
    });
  }

  signal(signal: NodeJS.Signals): Promise<Finished> {
    this.child.kill(signal);
    return this.finished;
  }

  /** Kills it with its children, as a power cut would. */
  killAll(): Promise<Finished> {
    if (this.child.pid) process.kill(-this.child.pid, 'SIGKILL');
    return this.finished;
  }

  endInput(input?: string): Promise<Finished> {
    this.child.stdin.end(input);
    return this.finished;
  }
}
