import { isOn } from '@codex-fleet/host';
import { readSync, writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { elapsedMs } from './elapsed';

const COLOURS = { dim: '2', bold: '1', green: '32', orange: '38;5;208', red: '31' };
export type Colour = keyof typeof COLOURS;

// Not `console`: opening process.stderr makes a pipe non-blocking, for Codex as well.
function write(descriptor: number, text: string): void {
  try {
    writeSync(descriptor, text);
  } catch {
    // The terminal has gone, and usage must still be reported.
  }
}

/** What a server or a file name says cannot steer the terminal. */
export const stripControlCharacters = (text: string): string => text.replace(/\p{Cc}/gu, ' ');

export type Paint = (colour: Colour, text: string) => string;

export function paintFor(descriptor: 1 | 2): Paint {
  const isColoured = !process.env.NO_COLOR && process.env.TERM !== 'dumb' && isatty(descriptor);
  return (colour, text) => (isColoured ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text);
}

export const print = (text: string): void => write(1, `${text}\n`);

/** Standard output belongs to Codex, so cdx speaks on standard error. */
export class Terminal {
  /** Leaves only the errors. */
  isSilent = false;
  isVerbose = isOn(process.env.CODEX_DEBUG);
  private readonly said = new Set<string>();
  private heldBack?: string[];

  /** For what the user must know. The same thing is said once. */
  readonly error = (message: string): void => {
    if (this.said.has(message)) return;
    this.said.add(message);
    this.line(`cdx: ${stripControlCharacters(message)}`);
  };

  readonly info = (message: string): void => {
    if (!this.isSilent) this.error(message);
  };

  debug(message: string): void {
    if (this.isVerbose) this.line(`cdx: [${Math.round(elapsedMs())} ms] ${stripControlCharacters(message)}`);
  }

  line(text: string): void {
    if (this.heldBack) this.heldBack.push(text);
    else write(2, `${text}\n`);
  }

  /** While Codex has the screen, a message would garble it, so messages wait. */
  async whileCodexRuns<Result>(run: () => Promise<Result>): Promise<Result> {
    const heldBack: string[] = [];
    this.heldBack = heldBack;
    try {
      return await run();
    } finally {
      this.heldBack = undefined;
      for (const text of heldBack) this.line(text);
    }
  }

  /** Shows what is going on, and on a terminal for how long it has been. */
  async progress<Result>(what: string, work: () => Promise<Result>): Promise<Result> {
    if (this.isSilent) return work();
    if (!isatty(2)) {
      this.info(`${what}…`);
      return work();
    }
    const startedAt = elapsedMs();
    const draw = () => write(2, `\r\x1b[Kcdx: ${what}… ${Math.round((elapsedMs() - startedAt) / 1000)} s`);
    const timer = setInterval(draw, 1000);
    draw();
    try {
      return await work();
    } finally {
      clearInterval(timer);
      write(2, '\r\x1b[K');
    }
  }

  get canAsk(): boolean {
    return isatty(0);
  }

  confirm(question: string): boolean {
    write(2, `${stripControlCharacters(question)} [y/N] `);
    const answer = Buffer.alloc(256);
    return /^y(es)?$/i.test(answer.toString('utf8', 0, readSync(0, answer)).trim());
  }
}
