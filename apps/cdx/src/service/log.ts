import { StateFile } from '@codex-fleet/host';
import { appendFileSync, renameSync, statSync, writeSync } from 'node:fs';
import { elapsedMs } from '../process/elapsed';
import { stripControlCharacters, Terminal } from '../process/terminal';
import { logPathOf, serviceFolderOf } from '../runtime/service-record';

/** One more file of this size is kept. */
export const MAX_LOG_BYTES = 128 * 1024;
const MAX_LINE = 2000;
const SAID_ONCE_IN_MS = 60 * 60_000;
const NOTICES_KEPT = 20;

/** Where the service speaks. What a launch would have shown as an error is also kept for the next launch to show. */
export class ServiceLog extends Terminal {
  private readonly loggedAt = new Map<string, number>();

  constructor(
    private readonly codexHome: string,
    private readonly isInForeground: boolean,
  ) {
    super();
  }

  override readonly error = (message: string): void => {
    if (!this.once(message)) return;
    orNothing(() => {
      // Writing it would bring back a home that has just been removed.
      statSync(serviceFolderOf(this.codexHome));
      const file = new StateFile(this.codexHome, 'service/notices');
      const notices = new Set([file.read().notices ?? [], message].flat());
      file.write({ notices: [...notices].slice(-NOTICES_KEPT) });
    });
  };

  override readonly info = (message: string): void => void this.once(message);

  override line(text: string): void {
    const path = logPathOf(this.codexHome);
    const line = `${new Date().toISOString()} ${stripControlCharacters(text).slice(0, MAX_LINE)}\n`;
    if (this.isInForeground) orNothing(() => writeSync(2, line));
    orNothing(() => {
      if ((statSync(path, { throwIfNoEntry: false })?.size ?? 0) + Buffer.byteLength(line) > MAX_LOG_BYTES)
        renameSync(path, `${path}.1`);
      appendFileSync(path, line, { mode: 0o600 });
    });
  }

  override progress<Result>(what: string, work: () => Promise<Result>): Promise<Result> {
    this.line(`${what}…`);
    return work();
  }

  private once(message: string): boolean {
    const now = elapsedMs();
    for (const [text, at] of this.loggedAt) if (now - at > SAID_ONCE_IN_MS) this.loggedAt.delete(text);
    if (this.loggedAt.has(message)) return false;
    this.loggedAt.set(message, now);
    this.line(message);
    return true;
  }
}

function orNothing(write: () => unknown): void {
  try {
    write();
  } catch {
    // There is nowhere left to say so, and a full disk must not end the service.
  }
}
