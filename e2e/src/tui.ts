import { scratchDir, type Teardown, waitFor } from '@codex-fleet/testing';
import { execFile } from 'node:child_process';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Machine } from './machine';

/** A shell on a machine in a real terminal, whose screen a test can read. */
export class Tui {
  private constructor(private readonly socket: string) {}

  static async open(teardown: Teardown, machine: Machine): Promise<Tui> {
    const tui = new Tui(join(scratchDir(teardown), 'tmux'));
    appendFileSync(
      join(machine.codexHome, 'config.toml'),
      `\n[projects.${JSON.stringify(machine.home)}]\ntrust_level = "trusted"\n`,
    );
    const env = Object.entries({
      ...machine.env,
      TERM: 'xterm-256color',
      LANG: 'C.UTF-8',
      PS1: '$ ',
      HISTFILE: '',
    }).map((pair) => pair.join('='));
    await tui.tmux(
      '-f',
      '/dev/null',
      'new-session',
      '-d',
      '-x',
      '140',
      '-y',
      '50',
      '-c',
      machine.home,
      'env',
      '-i',
      ...env,
      'bash',
      '--norc',
    );
    teardown.add(() => tui.tmux('kill-server'));
    return tui;
  }

  /** Starts cdx, and waits for Codex's prompt. When it ends, the shell prints `exit <code>`. */
  async startCodex(args = ''): Promise<void> {
    await this.enter(`clear; .local/bin/cdx ${args}; echo "exit $?"`);
    await this.see(/GPT-\d.* · /i);
  }

  async enter(text: string): Promise<void> {
    await this.tmux('send-keys', '-l', text);
    // Codex takes an Enter that comes with the text for part of a paste.
    await waitFor(`the echo of ${text}`, async () => (await this.screen()).includes(text));
    await this.press('End');
    await this.press('Enter');
  }

  async press(key: string): Promise<void> {
    await this.tmux('send-keys', key);
  }

  async see(pattern: RegExp): Promise<string> {
    let screen = '';
    await waitFor(String(pattern), async () => pattern.test((screen = await this.screen()))).catch((error: unknown) => {
      throw new Error(`${String(error)} on this screen:\n${screen}`);
    });
    return screen;
  }

  screen(...flags: string[]): Promise<string> {
    return this.tmux('capture-pane', '-p', '-J', ...flags);
  }

  private async tmux(...args: string[]): Promise<string> {
    return (await promisify(execFile)('tmux', ['-u', '-S', this.socket, ...args])).stdout;
  }
}
