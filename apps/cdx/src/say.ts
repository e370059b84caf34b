import { writeSync } from 'node:fs';

// Not `console`: opening process.stderr makes a pipe non-blocking, for Codex as well.
function write(descriptor: number, text: string): void {
  try {
    writeSync(descriptor, `${text}\n`);
  } catch {
    // The terminal has gone, and usage must still be reported.
  }
}

/** Standard output belongs to Codex, so cdx speaks on standard error. What a server sent cannot steer the terminal. */
export const say = (message: string): void => write(2, `cdx: ${message.replace(/\p{Cc}/gu, ' ')}`);

export const print = (text: string): void => write(1, text);

export const messageOf = (error: unknown): string =>
  (error instanceof Error ? error.message : String(error)).replace(/\.$/, '');
